import { expect, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { Supervisor } from "../../src/daemon/systemd.js";
import { ManualClock } from "../support/clock.js";
import { watchedStation } from "../support/site.js";

test("outside systemd there is no watchdog to feed", () => {
  const clock = new ManualClock();
  new Supervisor(silentLog(), {}).watch(clock, () => true);
  expect(clock.pending).toBe(0);
});

test("dead devices leave the poll loop making progress, and a poll that never ends does not", async () => {
  const site = await watchedStation({ analyzer: undefined });
  site.world.meterDead = true;
  await site.run(700);
  expect(site.monitor.isProgressing()).toBe(true);
  site.world.meterHangs = true;
  await site.run(700);
  expect(site.monitor.isProgressing()).toBe(false);
});
