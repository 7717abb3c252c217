import { expect, onTestFinished, test } from "vitest";
import { Measurements } from "../../src/measurements/measurements.js";
import { siteStatus } from "../../src/monitor/status.js";
import { siteMetrics } from "../../src/outputs/prometheus.js";
import { testBroker } from "../support/broker.js";
import { scratchFile } from "../support/cli.js";
import { metric } from "../support/daemon.js";
import { testFleet } from "../support/fleet.js";
import { ANALYZER, watchedStation } from "../support/site.js";

async function watched(keys, settings = {}, frontEnd = {}) {
  const analyzer = { ...ANALYZER, every: "1min", ...keys.analyzer };
  const site = await watchedStation({ meters: undefined, forecast: { enabled: false }, ...keys, analyzer }, frontEnd);
  site.station.adjust(settings);
  const measurements = new Measurements(site);
  measurements.start();
  onTestFinished(() => measurements.stop());
  return { ...site, measurements, status: () => measurements.statusOf(site.monitor.transmitters.get("tx")) };
}

const FLAT = { harmonics: { every: "2min", secondGain: 0, thirdGain: 0 } };
const states = (site) => site.status().harmonics.orders.map(({ state }) => state);

test("a harmonic over the limit pages once a second sweep agrees, and clears when it is gone", async () => {
  const site = await watched(FLAT, { thirdHarmonicDb: -55 });
  expect(await site.run(20)).toEqual([]);
  expect(await site.run(30)).toEqual(["raised harmonic_violation critical"]);
  expect(site.events[0].message).toMatch(/3rd harmonic is over the stringent mask by .* at 165\d.*74\.794\(a\)/);
  expect(site.status().harmonics.orders[1].attenuationDb).toBeCloseTo(site.station.attenuationDb(1653e6), 0);
  site.station.set("off-air", true);
  expect(await site.run(300)).toEqual(["raised off_air critical"]);
  site.station.set("off-air", false);
  site.station.adjust({ thirdHarmonicDb: -95 });
  expect(await site.run(300)).toContain("cleared harmonic_violation");
});

test("a harmonic passes only where it is seen; at the floor it is a bound, and nobody is told", async () => {
  const site = await watched(FLAT, { secondHarmonicDb: -68 });
  expect(await site.run(60)).toEqual([]);
  expect(states(site)).toEqual(["pass", "floor"]);
  const deaf = await watched({ ...FLAT, mask: "full-service" }, {}, { secondHarmonicInterceptDbm: 120 });
  expect((await deaf.run(60)).filter((event) => event.includes("harmonic"))).toEqual([]);
  expect(states(deaf)).toEqual(["floor", "floor"]);
});

test.each([35, 45, 50])("the analyzer's own harmonic is no violation, with an intercept of %i dBm", async (dbm) => {
  const site = await watched(FLAT, {}, { secondHarmonicInterceptDbm: dbm });
  expect(await site.run(60)).toEqual(["raised harmonic_unverified warning"]);
  expect(site.events[0].message).toMatch(/The analyzer makes/);
});

test("the sample path's gain is taken out, and without it nothing is judged", async () => {
  const coupler = { sampleGainDb: (hz) => 20 * Math.log10(hz / 551e6) - 3 };
  const rows = [500e6, 551e6, 600e6, 1050e6, 1150e6, 1600e6, 1700e6].map((hz) => `${hz},${coupler.sampleGainDb(hz)}\n`);
  const analyzer = { sampleResponse: scratchFile("coupler.csv", rows.join("")) };
  const legal = { secondHarmonicDb: -68, thirdHarmonicDb: -68 };
  for (const keys of [{ harmonics: null, analyzer }, { harmonics: { secondGain: "6 dB", thirdGain: "9.5 dB" } }]) {
    const site = await watched(keys, legal, coupler);
    expect(await site.run(10)).toEqual([]);
    expect(states(site)).toEqual(["pass", "pass"]);
    expect(site.status().harmonics.orders[1].attenuationDb).toBeCloseTo(site.station.attenuationDb(1653e6), -0.3);
  }
  const unknown = await watched({ harmonics: { orders: 3 } }, legal, coupler);
  expect(await unknown.run(60)).toEqual(["raised harmonic_unverified warning"]);
  expect(unknown.events[0].message).toMatch(/harmonics\.thirdGain/);
});

test("another signal in the harmonic's range is not blamed on the transmitter", async () => {
  const site = await watched(FLAT, { spur: { offsetHz: 1097e6 - 551e6, levelDb: -50 } });
  expect(await site.run(60)).toEqual(["raised harmonic_unverified warning"]);
  expect(site.events[0].message).toMatch(/another signal/);
});

test("a lost analyzer makes the result stale, and clears nothing", async () => {
  const site = await watched(FLAT, { secondHarmonicDb: -50 });
  await site.run(60);
  site.world.analyzerDead = true;
  await site.run(900);
  expect(site.status().harmonics.stale).toBe(true);
  expect(site.alarms.activeAlarm("tx", "harmonic_violation")).toBeDefined();
});

test.each([
  [0, 0, "0.1 ppm", "pass", []],
  [19_403 - 250, "19403 Hz", "0.1 ppm", "pass", []],
  [-2500, 0, "1 ppm", "fail", ["raised pilot_frequency warning"]],
  [-2500, 0, "5 ppm", "unresolved", []],
  [120e3, 0, "1 ppm", "fail", ["raised pilot_frequency warning"]],
])(
  "a pilot %i Hz off, with offset %s and %s, is %s",
  async (pilotOffsetHz, offset, analyzerAccuracy, state, events) => {
    const site = await watched({ pilot: { offset, analyzerAccuracy } }, { pilotOffsetHz });
    expect(await site.run(60)).toEqual(events);
    const { pilot, clocks } = site.status();
    expect(pilot.state).toBe(state);
    expect(Math.abs(pilot.frequencyHz - (548_309_441 + pilotOffsetHz))).toBeLessThan(30);
    expect(pilot.uncertaintyHz).toBeGreaterThan(548 * parseFloat(analyzerAccuracy));
    expect(clocks.frequency.last).toMatchObject({ source: "pilot", errorHz: pilot.errorHz });
  },
);

test("where no pilot is found no measurement is claimed, and ATSC 3.0 is not swept", async () => {
  const pilot = { analyzerAccuracy: "1 ppm" };
  const site = await watched({ pilot }, { pilotOffsetHz: 600e3 });
  await site.run(10);
  expect(site.status()).toMatchObject({ pilot: { state: "unmeasured" }, clocks: { frequency: { last: null } } });
  const ofdm = await watched({ pilot, standard: "ATSC 3" });
  await ofdm.run(10);
  expect(ofdm.status().pilot).toBeNull();
});

test("a pilot that cannot be found is an alarm, until it is", async () => {
  const site = await watched({ pilot: { every: "2min", analyzerAccuracy: "0.1 ppm" } });
  const sweeper = site.monitor.sweepers.get("tx");
  const measure = sweeper.measure.bind(sweeper);
  sweeper.measure = () => Promise.reject(new Error("The analyzer refused that RBW."));
  expect(await site.run(60)).toEqual(["raised pilot_unmeasured warning"]);
  expect(site.events[0].message).toContain("refused that RBW");
  sweeper.measure = measure;
  expect(await site.run(180)).toEqual(["cleared pilot_unmeasured"]);
});

test("results are metrics at the site and at a fleet, and rows at the fleet, for as long as they are fresh", async () => {
  const site = await watched({ ...FLAT, pilot: { analyzerAccuracy: "0.1 ppm" } }, { thirdHarmonicDb: -55 });
  await site.run(60);
  const scrape = () => siteMetrics(site);
  const fleet = await testFleet((await testBroker()).url);
  await fleet.send("ridge/tx/state", siteStatus(site).transmitters[0], false);
  for (const text of [await scrape(), await fleet.metrics()]) {
    expect(metric(text, "maskwatch_harmonic_margin_db", { order: "3" })).toBeLessThan(0);
    expect(Math.abs(metric(text, "maskwatch_pilot_error_hertz"))).toBeLessThan(1000);
    expect(text).toMatch(/^process_cpu_seconds_total \d/m);
  }
  const row = () => fleet.status().transmitters[0].rows.find(({ title }) => title === "Harmonic 3");
  expect(row()).toMatchObject({ tone: "critical", stale: false });

  await fleet.send("ridge/status", "offline");
  site.world.analyzerDead = true;
  await site.run(4 * 3600);
  expect(row().stale).toBe(true);
  for (const text of [await scrape(), await fleet.metrics()]) expect(text).not.toMatch(/harmonic_margin|pilot_error/);
});

test("a second harmonic that fails is confirmed as soon as the first was", async () => {
  const site = await watched(FLAT, { thirdHarmonicDb: -55 });
  expect(await site.run(50)).toEqual(["raised harmonic_violation critical"]);
  site.station.adjust({ secondHarmonicDb: -50 });
  expect(await site.run(150)).toEqual(["raised harmonic_violation critical"]);
});

test("a pilot that goes to the other side of its place pages again", async () => {
  const site = await watched({ pilot: { every: "1min", analyzerAccuracy: "0.1 ppm" } }, { pilotOffsetHz: 2500 });
  expect(await site.run(50)).toEqual(["raised pilot_frequency warning"]);
  site.station.adjust({ pilotOffsetHz: -20_000 });
  expect(await site.run(100)).toEqual(["raised pilot_frequency warning"]);
});
