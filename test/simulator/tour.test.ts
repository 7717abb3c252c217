import { expect, onTestFinished, test } from "vitest";
import { startDemoSite } from "../../src/simulator/demo-site.js";
import { tour } from "../../src/simulator/tour.js";
import { ManualClock } from "../support/clock.js";

test("the tour starts and ends a fault within a minute, goes on to the next, and leaves none behind", async () => {
  const site = await startDemoSite();
  onTestFinished(() => site.close());
  const clock = new ManualClock();
  const cancel = tour(site, clock, () => {});
  const playing = () => site.faults().flatMap(({ name, on }) => (on ? [name] : []));
  const seen = [];
  for (let i = 0; i < 3; i++) seen.push((await clock.advance(20_000), playing()));
  expect(seen).toEqual([["overdrive"], [], ["filter-drift"]]);
  cancel();
  expect([playing(), clock.pending]).toEqual([[], 0]);
});
