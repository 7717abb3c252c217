import { expect, onTestFinished, test } from "vitest";
import { Measurements } from "../../src/measurements/measurements.js";
import { scratchFile } from "../support/cli.js";
import { ANALYZER, watchedStation } from "../support/site.js";

const LEAK = { spur: { offsetHz: 50e6, levelDb: -66 } };

async function watched(settings = {}, { spurious = {}, analyzer = {}, front = {} } = {}) {
  const keys = {
    meters: undefined,
    forecast: { enabled: false },
    analyzer: { ...ANALYZER, every: "1min", ...analyzer },
    spurious: { every: "10s", from: "545MHz", to: "608MHz", ...spurious },
  };
  const site = await watchedStation(keys, front);
  site.station.adjust(settings);
  const measurements = new Measurements(site);
  measurements.start();
  onTestFinished(() => measurements.stop());
  return { ...site, result: () => measurements.statusOf(site.monitor.transmitters.get("tx")).spurious };
}

test("a leak pages at its first sweep, and clears when it is gone", async () => {
  const site = await watched(LEAK, { spurious: { every: "1s" } });
  expect(await site.run(2)).toEqual(["raised spurious_violation critical"]);
  expect(site.events[0].message).toMatch(
    /signal at 601 MHz is (9\.9|10\.[01]) dB over the stringent mask, 47 MHz above/,
  );
  site.station.adjust({ spur: null });
  expect(await site.run(4)).toEqual(["cleared spurious_violation"]);
});

test("a pass names its range, which is 100 MHz each side unless given", async () => {
  const site = await watched({}, { spurious: { from: undefined, to: undefined } });
  expect(await site.run(6)).toEqual([]);
  expect(site.result()).toMatchObject({ state: "pass", message: expect.stringContaining("from 448 MHz to 654 MHz") });
});

test.each([
  ["a legal leak", { spur: { offsetHz: 50e6, levelDb: -77.5 } }, {}, "pass", /No stray signal is over/],
  ["another station", { neighbours: [{ channel: 33, relativeDb: -30 }] }, {}, "pass", /stations on channel 33/],
  ["a spur inside the analyzer", {}, { residual: { hz: 590e6, dbm: -75 } }, "pass", /inside the analyzer/],
  ["a floor over the limit", {}, { inputDbm: -25 }, "floor", /sees 6\d\.\d dB down/],
])("%s is no violation", async (_, settings, front, state, words) => {
  const site = await watched(settings, { front });
  expect((await site.run(12)).filter((event) => event.includes("spurious"))).toEqual([]);
  expect(site.result()).toMatchObject({ state, message: expect.stringMatching(words) });
});

test("what the analyzer mixes from two stations is unverified, and no violation", async () => {
  const site = await watched({ neighbours: [{ channel: 30, relativeDb: 0 }] }, { front: { inputDbm: 3 } });
  const events = await site.run(22);
  expect(events.filter((event) => event.includes("spurious"))).toEqual(["raised spurious_unverified warning"]);
  expect(site.result().message).toMatch(/falls with attenuation/);
});

test("a leak that paused during the attenuation check is not put down to the analyzer for long", async () => {
  const site = await watched(LEAK);
  const sweeper = site.monitor.sweepers.get("tx");
  const padded = sweeper.padded.bind(sweeper);
  sweeper.padded = (...args) => {
    sweeper.padded = padded;
    site.station.adjust({ spur: { ...LEAK.spur, levelDb: -76 } });
    return padded(...args).finally(() => site.station.adjust(LEAK));
  };
  expect(await site.run(6)).toEqual([]);
  expect(site.result().message).toMatch(/falls with attenuation/);
  expect(await site.run(12)).toEqual(["raised spurious_violation critical"]);
});

test.each([
  ["beside another station", { ...LEAK, neighbours: [{ channel: 31, relativeDb: -10 }] }, {}],
  ["in a range that leaves the channel out", LEAK, { spurious: { from: "590MHz" } }],
  ["where a pilot would be", { spur: { offsetHz: 45.31e6, levelDb: -70 } }, {}],
  ["on the last line of the mask's own sweep", { spur: { offsetHz: 10e6, levelDb: -74.5 } }, {}],
  [
    "that is a TV signal, with a sole signal",
    { repeats: { channel: 33, relativeDb: -50 } },
    { analyzer: { soleSignal: true } },
  ],
])("a leak is found %s", async (_, settings, rig) => {
  expect(await (await watched(settings, rig)).run(6)).toContain("raised spurious_violation critical");
});

test("a response that stops short narrows what is covered", async () => {
  const sampleResponse = scratchFile("coupler.csv", "540e6,0\n560e6,0\n580e6,0\n");
  const site = await watched(LEAK, { analyzer: { sampleResponse } });
  expect(await site.run(6)).toEqual([]);
  expect(site.result().covered).toEqual([{ startHz: 545e6, stopHz: 580e6 }]);
});

test("an analyzer that cannot be trusted clears no violation", async () => {
  const site = await watched(LEAK);
  await site.run(6);
  site.station.adjust({ spur: null });
  site.world.trace = { overloaded: true };
  expect(await site.run(30)).toEqual(["raised spurious_unverified warning"]);
});
