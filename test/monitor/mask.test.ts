import { expect, test } from "vitest";
import { ANALYZER, watchedStation } from "../support/site.js";

const swept = (analyzer = {}, keys = {}) =>
  watchedStation({ meters: undefined, analyzer: { ...ANALYZER, ...analyzer }, ...keys });

test("a violation is confirmed by a second sweep, and names the rule, the place and the excess", async () => {
  const site = await swept({ every: "1min" });
  site.station.set("overdrive", true);
  expect(await site.run(4)).toEqual([]);
  expect(await site.run(2)).toEqual(["raised mask_violation critical"]);
  expect(site.events[0].message).toMatch(/Over the stringent mask by \d\.\d dB at 5\d\d\.\d+ MHz.*47 CFR 74\.794/);
  site.station.set("overdrive", false);
  expect(await site.run(130)).toEqual(["cleared mask_violation"]);
});

test("one bad sweep pages nobody", async () => {
  const site = await swept();
  site.station.set("spur", true);
  await site.run(1);
  site.station.set("spur", false);
  expect(await site.run(60)).toEqual([]);
});

test("a thin margin is a warning", async () => {
  const site = await swept({ average: 16 });
  await site.run(1);
  site.station.adjust({ shoulderDb: site.station.settings.shoulderDb - site.status().marginDb + 1.1 });
  expect(await site.run(30)).toEqual(["raised mask_margin warning"]);
  expect(site.status().verdict).toBe("pass");
});

test("an analyzer that cannot be trusted is unverified, with the reason, and clears no violation", async () => {
  const site = await swept();
  site.station.set("spur", true);
  await site.run(10);
  site.station.set("spur", false);
  site.world.trace = { detector: "peak" };
  expect(await site.run(120)).toEqual(["raised mask_unverified warning"]);
  expect(site.events.at(-1).message).toMatch(/peak/);
});

test.each([
  [undefined, ["raised mask_unverified warning"]],
  ["5.5MHz", ["raised mask_unverified warning"]],
  ["1.5MHz", []],
])(
  "with verifyTo %s, an analyzer that cannot see the far bands gives %j, and never a pass",
  async (verifyTo, events) => {
    const site = await swept({ verifyTo, average: 8 }, { mask: "full-service" });
    expect(await site.run(60)).toEqual(events);
    expect(site.status().verdict).toBe("inconclusive");
  },
);

test("an analyzer that can never give a pass still sees a violation end", async () => {
  const site = await swept({ verifyTo: "1.5MHz", average: 8 }, { mask: "full-service" });
  site.station.set("spur", true);
  expect(await site.run(20)).toEqual(["raised mask_violation critical"]);
  site.station.set("spur", false);
  expect(await site.run(60)).toEqual(["cleared mask_violation"]);
});

test.each([
  [{ driveDb: 3.5 }, /compression or lost pre-correction\. Power rose 0\.[34] dB/],
  [{ shoulderDb: 30 }, /Power did not rise/],
  [{ shoulderDb: 30, powerDb: -0.6 }, /Power fell 0\.[56] dB/],
  [{ filterShiftHz: 600e3 }, /suggests filter drift/],
])("the alarm for %j says what it suggests", async (settings, words) => {
  const site = await watchedStation();
  await site.run(30);
  site.station.adjust(settings);
  await site.run(30);
  expect(site.events.find(({ alarm }) => alarm === "mask_violation").message).toMatch(words);
});
