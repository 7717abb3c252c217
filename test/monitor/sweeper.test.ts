import { describe, expect, test } from "vitest";
import { Sweeper, reachOf } from "../../src/monitor/sweeper.js";
import { FRONT_ENDS } from "../../src/simulator/front-end.js";
import { modelled } from "../support/analyzers.js";
import { scratchFile } from "../support/cli.js";
import { testConfig } from "../support/daemon.js";

/** A sweeper on the modelled analyzer. `ask` changes what the instrument hears, and `tell` what it reports. */
function bench({ settings = {}, front = {}, keys = {}, mask = "stringent", ask = {}, tell = {} } = {}) {
  const { station, frontEnd } = modelled(settings, front);
  const config = testConfig({
    links: { bench: { tcp: "127.0.0.1:5025" } },
    transmitters: { tx: { channel: 27, mask, analyzer: { driver: "scpi", link: "bench", ...keys } } },
  });
  const requests = [];
  const hooks = { swept() {} };
  const sweep = async (request) => {
    requests.push(request);
    const trace = { ...frontEnd.trace({ ...request, ...ask }), ...tell };
    hooks.swept();
    return trace;
  };
  const transmitter = config.transmitters.tx;
  const sweeper = new Sweeper({ sweep }, { id: "tx", transmitter, analyzer: transmitter.analyzer, config });
  const assess = async () => (await sweeper.sweep()).assessment;
  return { station, frontEnd, sweeper, requests, hooks, assess };
}

const responseFile = (gainDb) =>
  scratchFile(
    "s21.csv",
    Array.from({ length: 241 }, (_, i) => 539e6 + i * 1e5)
      .map((hz) => `${hz},${gainDb(hz)}\n`)
      .join(""),
  );

describe("the attenuation check", () => {
  test("a healthy station costs one sweep", async () => {
    const { assess, requests } = bench();
    expect((await assess()).verdict).toBe("pass");
    expect(requests).toEqual([{ startHz: 541e6, stopHz: 561e6, rbwHz: 30e3, average: 4 }]);
  });

  test.each(["overdrive", "filter-drift", "spur"])("%s is confirmed once, and not on every sweep", async (fault) => {
    const { station, assess, requests } = bench();
    station.set(fault, true);
    for (let i = 0; i < 3; i++) expect((await assess()).verdict).toBe("fail");
    expect(requests.map((request) => request.attenuationDb)).toEqual([undefined, 15, undefined, undefined]);
  });

  test.each([20, 10, 0])("shoulders from an analyzer with a %i dBm intercept are never a violation", async (dbm) => {
    for (let inputDbm = -5; inputDbm < 10; inputDbm++) {
      const { assess } = bench({ front: { inputDbm, thirdOrderInterceptDbm: dbm, seed: inputDbm } });
      for (let i = 0; i < 2; i++) expect((await assess()).verdict).not.toBe("fail");
    }
  });

  test("the advice names an attenuation that cures it", async () => {
    const front = { inputDbm: 8 };
    const { verdict, reasons } = await bench({ front }).assess();
    expect([verdict, reasons[0].code]).toEqual(["inconclusive", "overload"]);
    const attenuation = /makes the excess.*attenuation to (\d+) dB/.exec(reasons[0].message)[1];
    expect((await bench({ front, keys: { attenuation } }).assess()).verdict).toBe("pass");
  });

  test.each(["overdrive", "spur"])("%s is still found when it starts behind the analyzer's own", async (fault) => {
    const { station, assess } = bench({ front: { inputDbm: 8 } });
    expect((await assess()).verdict).toBe("inconclusive");
    station.set(fault, true);
    const { verdict, worst } = await assess();
    expect(verdict).toBe("fail");
    expect(Math.abs(worst.attenuationDb - station.attenuationDb(worst.centreHz))).toBeLessThan(0.5);
  });

  test("a real spur that the check pushes into the floor is still a violation", async () => {
    const { assess } = bench({ settings: { spur: { offsetHz: 8.25e6, levelDb: -73 } }, front: { inputDbm: -17 } });
    expect((await assess()).verdict).toBe("fail");
  });

  test("broadband noise is not taken for the analyzer's floor, where that is known", async () => {
    const { station, assess } = bench({ keys: { noiseFloor: "-105 dBm" } });
    const emission = station.emission();
    station.emission = () => ({ ...emission, density: (hz) => emission.density(hz) + 1e-10 });
    expect((await assess()).verdict).toBe("fail");
  });

  test("a fault that ends between two sweeps is not blamed on the analyzer", async () => {
    const { station, hooks, assess } = bench();
    station.set("overdrive", true);
    hooks.swept = () => station.set("overdrive", false);
    expect((await assess()).verdict).toBe("pass");
  });

  test.each([{ ask: { attenuationDb: 10 } }, { tell: { attenuationDb: undefined } }])(
    "a violation stands, and says so, where the attenuation cannot be raised",
    async (instrument) => {
      const { verdict, warnings } = await bench({ settings: { driveDb: 4 }, ...instrument }).assess();
      expect(verdict).toBe("fail");
      expect(warnings.at(-1)).toMatch(/could not repeat/);
    },
  );

  test.each([
    ["transmitter", { secondHarmonicDb: -50 }, {}],
    ["analyzer", {}, { secondHarmonicInterceptDbm: 30 }],
    ["unsure", { secondHarmonicDb: -120 }, { secondHarmonicInterceptDbm: 120 }],
  ])("an extra sweep finds that a harmonic's origin is: %s", async (origin, settings, front) => {
    const { sweeper } = bench({ settings, front });
    const request = { startHz: 1101e6, stopHz: 1103e6 };
    const levelOf = ({ levelDb }) => levelDb.reduce((sum, level) => sum + level) / levelDb.length;
    expect(await sweeper.originOf(await sweeper.measure(request), request, levelOf)).toBe(origin);
  });
});

describe("a tinySA Ultra's own limit", () => {
  const tinysa = (front, settings = {}, keys = {}) =>
    bench({
      settings,
      front: { ...FRONT_ENDS["tinysa-ultra"], ...front },
      keys: { attenuation: 0, noiseFloor: "-102 dBm", ...keys },
    });

  test.each([Infinity, 3e6, 1e6])("with its skirt level from %s Hz, fails no legal station", async (levelHz) => {
    for (const inputDbm of [-20, -15, -13]) {
      for (const noiseFloor of ["-102 dBm", undefined]) {
        const { assess } = tinysa({ inputDbm, phaseNoiseLevelFromHz: levelHz }, {}, { noiseFloor });
        const { verdict, reasons } = await assess();
        expect(verdict).toBe("inconclusive");
        if (inputDbm > -20) expect(reasons.map(({ code }) => code)).toContain("phase-noise");
        expect(reasons.map(({ message }) => message).join()).not.toMatch(/less attenuation/);
      }
    }
  });

  test.each([
    [{ driveDb: 3 }, 1e6],
    [{ spur: { offsetHz: 7.3e6, levelDb: -52 } }, 1e6],
    [{ spur: { offsetHz: 7.3e6, levelDb: -62 } }, 1e6],
    [{ spur: { offsetHz: 7.3e6, levelDb: -73 } }, Infinity],
  ])("still fails %j with its skirt level from %s Hz", async (settings, phaseNoiseLevelFromHz) => {
    expect((await tinysa({ inputDbm: -15, phaseNoiseLevelFromHz }, settings).assess()).verdict).toBe("fail");
  });

  test("is marked as a bound, and gives no measured margin", async () => {
    const { assess } = tinysa({ inputDbm: -20 }, { shoulderDb: 58 });
    for (let i = 0; i < 8; i++) expect(await assess()).toMatchObject({ marginIsLowerBound: true, worstClear: null });
  });

  test("is as the config says", async () => {
    const front = { inputDbm: -15, instrument: undefined };
    expect((await tinysa(front).assess()).verdict).toBe("fail");
    for (const keys of [{ model: "tinysa-ultra" }, { phaseNoise: "-115 dBc/Hz" }]) {
      expect((await tinysa(front, {}, keys).assess()).verdict).toBe("inconclusive");
    }
  });

  test("takes in a spur of its own", async () => {
    const { verdict, reasons } = await tinysa({ inputDbm: -20, residual: { hz: 558.2e6, dbm: -80 } }).assess();
    expect([verdict, reasons[0].message]).toEqual(["inconclusive", expect.stringMatching(/spur inside/)]);
  });
});

describe("overload", () => {
  test("a flag makes the verdict inconclusive", async () => {
    expect((await bench({ front: { inputDbm: 12 } }).assess()).reasons).toMatchObject([{ code: "overload" }]);
  });

  test("with no flag, the total power is held against the limit, though no one point is near it", async () => {
    const { trace, assessment } = await bench({ tell: { overloaded: undefined, inputLimitDbm: -8 } }).sweeper.sweep();
    expect(Math.max(...trace.levelDb)).toBeLessThan(-15);
    expect(assessment.verdict).toBe("inconclusive");
    expect(assessment.reasons[0].message).toMatch(/-4\.\d dBm in all.*Add 14 dB/);
  });

  test("the config's limit comes first", async () => {
    const tell = { overloaded: undefined, inputLimitDbm: -8 };
    expect((await bench({ tell, keys: { inputLimit: "0 dBm" } }).assess()).verdict).toBe("pass");
    expect((await bench({ keys: { inputLimit: "-20 dBm" } }).assess()).verdict).toBe("inconclusive");
  });
});

describe("a narrow miss in the first band", () => {
  /** A station whose first band truly has this margin. */
  function narrow(marginDb, more = {}) {
    const rig = bench({ settings: { filter: false }, mask: "simple", keys: { average: 100 }, ...more });
    rig.station.adjust({ shoulderDb: 46.04 + marginDb });
    return rig;
  }

  test("passes at 10 kHz where the wide filter made it", async () => {
    const { assess, requests } = narrow(0.15);
    const { bands, warnings } = await assess();
    expect(requests.map((request) => request.rbwHz)).toEqual([30e3, 10e3]);
    expect(bands.filter((band) => band.state === "fail")).toEqual([]);
    expect(warnings.at(-1)).toMatch(/again at 10 kHz/);
  });

  test("still fails where it is real", async () => {
    const { station, assess } = narrow(-0.3);
    const { verdict, worst } = await assess();
    expect(verdict).toBe("fail");
    expect(Math.abs(worst.attenuationDb - station.attenuationDb(worst.centreHz))).toBeLessThan(0.2);
  });

  test("stands where the instrument cannot go finer", async () => {
    const { verdict, warnings } = await narrow(0.15, { ask: { rbwHz: 30e3 } }).assess();
    expect(verdict).toBe("fail");
    expect(warnings.at(-1)).toMatch(/no finer sweep/);
  });
});

describe("floors and responses", () => {
  test("the config's floor holds at the usual settings only", async () => {
    const ask = {};
    const { assess } = bench({ keys: { noiseFloor: "-105 dBm" }, ask });
    expect((await assess()).floor).toEqual({ levelDb: expect.closeTo(-105), known: true });
    Object.assign(ask, { attenuationDb: 12 });
    expect((await assess()).floor.known).toBe(false);
  });

  test("a sample response is taken out", async () => {
    const sampleGainDb = (hz) => (Math.abs(hz - 551e6) < 4e6 ? -20 : 0);
    const front = { sampleGainDb, inputDbm: 5 };
    const settings = { spur: { offsetHz: 8.25e6, levelDb: -82 } };
    expect((await bench({ front, settings }).assess()).verdict).toBe("fail");
    const keys = { sampleResponse: responseFile(sampleGainDb) };
    expect((await bench({ front, settings, keys }).assess()).verdict).toBe("pass");
  });

  test("a filter response is put in, as an estimate", async () => {
    const keys = { filterResponse: responseFile((hz) => (Math.abs(hz - 551e6) < 3e6 ? 0 : -40)) };
    expect(await bench({ settings: { filter: false }, keys }).assess()).toMatchObject({
      verdict: "pass",
      estimate: true,
    });
  });
});

test.each([
  [{}, { whole: true, toHz: 7e6 }, /whole stringent mask/],
  [{ front: { inputDbm: -22 } }, { whole: false, toHz: 2.5e6 }, /verifyTo: 2.5MHz/],
  [{ tell: { detector: "peak" } }, { whole: false, toHz: 0 }, /none of the stringent mask.*peak detector/s],
  [{ front: { terminated: true } }, { whole: false, toHz: 0 }, /holds no TV signal/],
])("the reach of an analyzer with %j", async (rig, reach, words) => {
  const found = reachOf(await bench(rig).sweeper.sweep());
  expect(found).toMatchObject(reach);
  expect(found.lines.join("\n")).toMatch(words);
});

describe("the span", () => {
  test.each([26, 28])("a healthy station passes beside a declared neighbour on channel %i", async (channel) => {
    const settings = { neighbours: [{ channel, relativeDb: 0 }] };
    const { assess } = bench({ settings, keys: { excludeChannels: [channel] } });
    expect(await assess()).toMatchObject({ verdict: "pass", excludedChannels: [channel] });
  });

  test.each([
    [25, [25]],
    [29, []],
    [29, [28, 29]],
  ])("the skirt of a station on channel %i is no violation, with %j declared", async (channel, excludeChannels) => {
    for (const relativeDb of [-30, -20, -10, 0, 10]) {
      const settings = { neighbours: [{ channel, relativeDb }] };
      const { assess } = bench({ settings, keys: { excludeChannels } });
      expect((await assess()).verdict, `${relativeDb} dB`).not.toBe("fail");
    }
  });

  test("sweepTo finds a spur beyond the usual span", async () => {
    const settings = { spur: { offsetHz: 12.2e6, levelDb: -60 } };
    const { verdict, worst } = await bench({ settings, keys: { sweepTo: "12MHz" } }).assess();
    expect([verdict, worst.offsetMhz]).toEqual(["fail", 9.25]);
  });
});
