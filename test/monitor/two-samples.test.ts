import { describe, expect, test } from "vitest";
import { DeviceError } from "../../drivers/contract.js";
import { Selector } from "../../src/monitor/selector.js";
import { SwitchedSweeper } from "../../src/monitor/sweep/switched.js";
import { Sweeper } from "../../src/monitor/sweeper.js";
import { FOUR_POLES, SIX_POLES, switched } from "../../src/simulator/two-samples.js";
import { verifiedToHz } from "../../src/spectrum/reasons.js";
import { ManualClock } from "../support/clock.js";
import { testConfig } from "../support/daemon.js";
import { filterFile, legalStation, pocketAnalyzer, SPUR } from "../support/two-samples.js";

function optionsWith(keys) {
  const config = testConfig({
    links: { usb: { tcp: "127.0.0.1:1" }, sw: { tcp: "127.0.0.1:2" } },
    switches: { rf: { driver: "mini-circuits", link: "sw" } },
    transmitters: { tx: { channel: 27, mask: "stringent", analyzer: { driver: "tinysa", link: "usb", ...keys } } },
  });
  const transmitter = config.transmitters.tx;
  return { id: "tx", transmitter, analyzer: transmitter.analyzer, config };
}

/** A verdict every ten seconds. `relay.port` is where the signal comes from, and `relay.said` what it reports. */
function site(front = {}) {
  const [station, clock] = [legalStation(), new ManualClock()];
  const relay = { port: 0, said: 0, visits: 0, refuses: 0, welded: false };
  const device = {
    connected: async () => [relay.said],
    async select(port) {
      if (port === relay.refuses) throw new DeviceError("refused", "No.");
      relay.said = port;
      if (!relay.welded) relay.port = port;
      if (port === 2) relay.visits++;
    },
  };
  const ports = { 1: station.after, 2: station.before };
  const analyzer = pocketAnalyzer(switched(relay, ports), front);
  const options = optionsWith({
    switch: "rf",
    port: 1,
    beforeFilter: { port: 2, response: filterFile(station), every: "2min" },
  });
  const selector = new Selector("rf", device, { ports: [1, 2], settleMs: 0 }, clock);
  const sweeper = new SwitchedSweeper(analyzer, options, selector, clock);
  const assess = async (times = 1) => {
    let last;
    for (let i = 0; i < times; i++) {
      last = (await sweeper.sweep()).assessment;
      await clock.advance(10_000);
    }
    return last;
  };
  return { station, relay, ports, sweeper, assess };
}

describe("two samples", () => {
  test("a legal station passes: the shoulders as measured, and the rest as estimated", async () => {
    const { station, assess } = site();
    const { verdict, estimate, bands, warnings } = await assess();
    expect([verdict, estimate]).toEqual(["pass", true]);
    for (const band of bands) {
      expect(band.source).toBe(Math.abs(band.offsetMhz) < 2 ? "direct" : "before-filter");
      const errorDb = band.attenuationDb - station.attenuationDb(band.centreHz);
      expect(band.nearFloor ? errorDb : Math.abs(errorDb)).toBeLessThan(band.uncertaintyDb + 1);
    }
    expect(warnings[0]).toMatch(/8 bands measured .* 20 worked out .* cannot see/);
  });

  test.each(["before", "after"])("a spur that arises %s the filter fails", async (arises) => {
    const { station, assess } = site();
    station.spur = { ...SPUR, arises };
    const { verdict, worst } = await assess();
    expect([verdict, worst.marginDb]).toEqual(["fail", expect.closeTo(-3, -0.3)]);
  });

  test.each([1, 2, 3, 4, 5, 6])(
    "no first pass hides a carrier 1 dB over and 10 dB under the floor: %i",
    async (seed) => {
      const { station, assess } = site({ seed, phaseNoiseLevelFromHz: 3e6 });
      expect((await site({ seed, phaseNoiseLevelFromHz: 3e6 }).assess()).verdict).toBe("pass");
      station.spur = { ...SPUR, levelDb: -75, arises: "after" };
      expect((await assess()).verdict).toBe("inconclusive");
    },
  );

  test.each([
    ["four poles", FOUR_POLES],
    ["eight poles", { ...SIX_POLES, poles: 8 }],
    ["a drift", { ...SIX_POLES, shiftHz: 200e3 }],
  ])("a filter with %s no longer matches, even against an older sample", async (_, filter) => {
    const { station, assess } = site();
    station.amplifier.adjust({ shoulderDb: 48 });
    await assess();
    station.filter = filter;
    const assessment = await assess();
    expect(assessment.verdict).not.toBe("pass");
    expect(assessment.warnings.join(" ")).toMatch(/no longer matches/);
    expect([assessment.estimate, verifiedToHz(assessment)]).toEqual([false, 0]);
  });

  test("the second sample is taken at its own period, and at once when the shoulders change", async () => {
    const { station, relay, assess } = site();
    await assess(13);
    expect(relay.visits).toBe(2);
    station.amplifier.adjust({ shoulderDb: 47 });
    expect([(await assess(2)).verdict, relay.visits]).toEqual(["pass", 3]);
  });

  test("a lasting mismatch is confirmed at once, and then spares the relay", async () => {
    const { station, relay, assess } = site();
    station.filter = FOUR_POLES;
    await assess(2);
    expect(relay.visits).toBe(2);
    await assess(10);
    expect(relay.visits).toBe(5);
  });

  test("off the air the relay rests, and the old sample is not trusted afterwards", async () => {
    const { station, relay, assess } = site();
    await assess();
    station.amplifier.adjust({ onAir: false });
    expect([(await assess(2)).verdict, relay.visits]).toEqual(["no-signal", 1]);
    station.amplifier.adjust({ onAir: true });
    expect([(await assess()).verdict, relay.visits]).toEqual(["pass", 2]);
  });

  test.each([
    ["a switch that will not go there", ({ relay }) => (relay.refuses = 2), /cannot be used. Switch rf is stuck/],
    ["no cable on the second port", ({ ports }) => delete ports[2], /cannot be used.*no TV signal/],
    ["a relay welded on the first", ({ relay }) => Object.assign(relay, { port: 1, welded: true }), /look alike/],
  ])("%s gives no pass, and says why", async (_, fault, words) => {
    const rig = site();
    fault(rig);
    const { verdict, reasons } = await rig.assess();
    expect([verdict, reasons[0].message]).toEqual(["inconclusive", expect.stringMatching(words)]);
  });

  test("an extra sweep waits for the verdict, and has the port after the filter", async () => {
    const { relay, sweeper } = site();
    const [, { levelDb }] = await Promise.all([
      sweeper.sweep(),
      sweeper.measure({ startHz: 555.5e6, stopHz: 555.6e6 }),
    ]);
    expect([relay.visits, relay.port]).toEqual([1, 1]);
    expect(Math.max(...levelDb)).toBeLessThan(-94);
  });
});

describe("light sweeps", () => {
  function light(shoulderDb, keys = {}) {
    const station = legalStation();
    station.amplifier.adjust({ shoulderDb });
    const analyzer = pocketAnalyzer(station.after);
    const sweeper = new Sweeper(analyzer, optionsWith(keys));
    const assess = async () => {
      analyzer.requests.length = 0;
      const { assessment } = await sweeper.sweep();
      return { ...assessment, points: analyzer.requests.reduce((sum, { points }) => sum + points, 0) };
    };
    return { station, analyzer, assess };
  }

  test("with 6 dB to spare a verdict takes at most 5,400 points, unless average is given", async () => {
    const { assess } = light(50);
    for (let i = 0; i < 10; i++) expect((await assess()).points).toBeLessThanOrEqual(5400);
    expect((await light(50, { average: 16 }).assess()).points).toBe(21_360);
  });

  test("1.2 dB over fails every time, and only what is near the limit is known better", async () => {
    const { station, assess } = light(42.1);
    expect(station.attenuationDb(554.25e6)).toBeCloseTo(45.8, 1);
    for (let i = 0; i < 5; i++) {
      const { verdict, worst, bands } = await assess();
      expect([verdict, worst.uncertaintyDb <= 1, bands[0].uncertaintyDb > 1]).toEqual(["fail", true, true]);
    }
  });

  test("a station that goes off the air part way is not averaged into a pass", async () => {
    const { station, analyzer, assess } = light(42.1);
    const { sweep } = analyzer;
    analyzer.sweep = (request) => sweep(request).finally(() => station.amplifier.adjust({ onAir: false }));
    expect((await assess()).verdict).toBe("no-signal");
  });
});
