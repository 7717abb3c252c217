import { Duplex, PassThrough, Writable } from "node:stream";
import { describe, expect, test } from "vitest";
import { dialectOption } from "../../../drivers/scpi/custom.js";
import { levelsOf, reply } from "../../../drivers/scpi/replies.js";
import { parse } from "../../../src/base/schema.js";
import { FrontEnd } from "../../../src/simulator/front-end.js";
import { SCPI_MODELS } from "../../../src/simulator/scpi-models.js";
import { ScpiSimulator } from "../../../src/simulator/scpi.js";
import { Station } from "../../../src/simulator/station.js";
import { judge } from "../../../src/spectrum/judge.js";
import {
  analyzerOn,
  expectViolation,
  linkTo,
  modelled,
  STRINGENT,
  SWEEP,
  widestStepHz,
} from "../../support/analyzers.js";

async function bench(model, { kind = "tcp", options = {}, linkOptions = {} } = {}) {
  const { station, frontEnd } = modelled();
  const simulator = new ScpiSimulator(frontEnd, model);
  const link = await linkTo(simulator, kind, linkOptions);
  return { station, frontEnd, simulator, link, analyzer: await analyzerOn(link, "scpi", options) };
}

describe.each(Object.keys(SCPI_MODELS))("%s", (model) => {
  const kinds = ["keysight-esa", "siglent-ssa"].includes(model) ? ["tcp", "serial"] : ["tcp"];
  test.each(kinds)("passes a healthy station and finds a violation within 0.5 dB, by %s", async (kind) => {
    const { station, simulator, analyzer } = await bench(model, { kind });
    simulator.panel.unit = "DBUV";
    const trace = await analyzer.sweep(SWEEP);
    expect(trace).toMatchObject({ rbwHz: 30e3, detector: "rms", attenuationDb: 10, sweeps: 4, unit: "dBm" });
    expect(widestStepHz(trace)).toBeLessThanOrEqual(30e3);
    expect(judge(trace, STRINGENT).verdict).toBe("pass");
    expect(judge(trace, STRINGENT).marginDb).toBeGreaterThan(4);
    for (const fault of ["overdrive", "spur"]) {
      station.set(fault, true);
      expectViolation(await analyzer.sweep(SWEEP), station);
    }
    expect([simulator.unknown, simulator.panel.unit]).toEqual([[], "DBM"]);
  });
});

describe("a unit that will not change", () => {
  async function stuckIn(unit, options = {}) {
    const { simulator, analyzer } = await bench("keysight-fieldfox", { options });
    simulator.panel.unit = unit;
    simulator.stuck.add("unit");
    return { simulator, trace: await analyzer.sweep({ ...SWEEP, average: 1 }) };
  }

  test.each([
    ["DBUV", "107"],
    ["DBMV", "47"],
  ])("%s is converted, and so is the reference level", async (unit, referenceLevel) => {
    const { simulator, trace } = await stuckIn(unit);
    expect(judge(trace, STRINGENT)).toMatchObject({ verdict: "pass", channelPowerDbm: expect.closeTo(-5, 0) });
    expect(simulator.panel.referenceLevel).toBe(referenceLevel);
  });

  test.each(["W", "DBUVM"])("%s is refused by name", async (unit) => {
    await expect(stuckIn(unit)).rejects.toThrow(`unit is "${unit}"`);
  });

  test("dBµV is known by its levels where it cannot be read", async () => {
    const dialect = { like: "keysight-fieldfox", unitQuery: "none" };
    await expect(stuckIn("DBUV", { dialect })).rejects.toThrow(/may be dBµV/);
  });
});

test("settings that did not take are reported as they are", async () => {
  const { simulator, analyzer } = await bench("rigol-dsa");
  simulator.stuck.add("rbw").add("detector");
  const trace = await analyzer.sweep({ ...SWEEP, attenuationDb: 40 });
  expect(trace).toMatchObject({ rbwHz: 1e6, detector: "peak", attenuationDb: 30 });
});

test("a turned knob is turned back", async () => {
  const { simulator, analyzer } = await bench("siglent-ssa");
  await analyzer.sweep(SWEEP);
  Object.assign(simulator.panel, { rbw: 300e3, detector: "POS", averageType: "LOG", start: 1e6 });
  expect(judge(await analyzer.sweep(SWEEP), STRINGENT).verdict).toBe("pass");
});

test("the operator's attenuation comes back after a sweep that asked for another", async () => {
  const { analyzer } = await bench("keysight-x");
  expect((await analyzer.sweep({ ...SWEEP, attenuationDb: 15 })).attenuationDb).toBe(16);
  expect((await analyzer.sweep(SWEEP)).attenuationDb).toBe(10);
});

test("points are never further apart than the RBW, however few there are or wide the span", async () => {
  const { analyzer } = await bench({ ...SCPI_MODELS["siglent-ssa"], points: 201 });
  expect(widestStepHz(await analyzer.sweep(SWEEP))).toBeLessThanOrEqual(30e3);
  const wide = await analyzer.sweep({ ...SWEEP, stopHz: 1200e6, average: 1 });
  expect(wide.rbwHz).toBe(300e3);
  expect(widestStepHz(wide)).toBeLessThanOrEqual(300e3);
});

test("the overload flag is read", async () => {
  const { frontEnd, analyzer } = await bench("keysight-x");
  expect((await analyzer.sweep(SWEEP)).overloaded).toBe(false);
  frontEnd.settings.inputDbm = 15;
  expect((await analyzer.sweep(SWEEP)).overloaded).toBe(true);
});

test("a sweep does without an optional query that gets no answer, and does not ask it again", async () => {
  const model = { ...SCPI_MODELS["keysight-x"], overload: undefined };
  const { simulator, analyzer } = await bench(model, { linkOptions: { timeout: "1s" } });
  await analyzer.sweep(SWEEP);
  expect(await analyzer.sweep(SWEEP)).toMatchObject({ overloaded: undefined, inputLimitDbm: 10 });
  expect(simulator.unknown).toHaveLength(1);
});

test("two transmitters share one instrument in turn", async () => {
  const stations = [27, 33].map((channel) => new Station({ channel, powerW: 500 }));
  const link = await linkTo(new ScpiSimulator(new FrontEnd(stations), "rigol-dsa"));
  const verdicts = stations.map(async ({ channel, centreHz }) => {
    const analyzer = await analyzerOn(link, "scpi");
    const trace = await analyzer.sweep({ ...SWEEP, startHz: centreHz - 9.5e6, stopHz: centreHz + 9.5e6 });
    return judge(trace, { ...STRINGENT, channel }).verdict;
  });
  expect(await Promise.all(verdicts)).toEqual(["pass", "pass"]);
});

test("a timeout ends the connection, and the next sweep makes a new one", async () => {
  const { simulator, link, analyzer } = await bench("keysight-x", { linkOptions: { timeout: "1s" } });
  simulator.mute = true;
  await expect(analyzer.sweep(SWEEP)).rejects.toMatchObject({ kind: "timeout" });
  simulator.mute = false;
  await analyzer.sweep(SWEEP);
  expect(link.status().connections).toBe(2);
});

test("an unknown instrument is sent nothing but *IDN?, until the config names its dialect", async () => {
  const { simulator, link, analyzer } = await bench({ ...SCPI_MODELS["rigol-dsa"], identity: "Acme,SA1,0,1" });
  await expect(analyzer.sweep(SWEEP)).rejects.toThrow(/"Acme,SA1,0,1" is not an analyzer.*dialect/);
  expect(simulator.panel.continuous).toBe("ON");
  expect((await (await analyzerOn(link, "scpi", { dialect: "rigol-dsa" })).sweep(SWEEP)).rbwHz).toBe(30e3);
});

/** The simulator, with its answers passed through `change` on their way out. */
function through(simulator, change) {
  return {
    serve(socket) {
      const writable = new Writable({ write: (bytes, _, done) => void change(bytes, socket).then(() => done()) });
      simulator.serve(Duplex.from({ readable: socket.pipe(new PassThrough()), writable }));
    },
  };
}

describe("faults reported from the field", () => {
  test("pyvisa-py 161: a long trace split over many reads", async () => {
    const split = through(new ScpiSimulator(modelled().frontEnd, "rigol-dsa"), async (bytes, socket) => {
      for (let at = 0, size = 1; at < bytes.length; at += size++) {
        socket.write(bytes.subarray(at, at + size));
        await new Promise(setImmediate);
      }
    });
    const analyzer = await analyzerOn(await linkTo(split), "scpi");
    expect(judge(await analyzer.sweep(SWEEP), STRINGENT).verdict).toBe("pass");
  });

  test("an MS2721B's trace is little-endian integers, which may hold a line feed", () => {
    const words = "e0cdfeff" + "acccfeff" + "0acdfeff".repeat(549);
    const { value } = reply(Buffer.concat([Buffer.from("#42204"), Buffer.from(words, "hex")]));
    const levels = levelsOf(value, "int32-le");
    expect([levels.length, levels[0], levels[1]]).toEqual([551, -78.368, -78.676]);
  });

  test("a DSA815 whose port has died is reported with the cure", async () => {
    const { simulator, analyzer } = await bench("rigol-dsa", { linkOptions: { timeout: "200ms" } });
    simulator.mute = true;
    await expect(analyzer.sweep(SWEEP)).rejects.toThrow(/switch it off and on/);
  });

  test.each([
    ["no valid data", () => "#0", /no valid trace/],
    ["a word among the levels", (levels) => `${levels.join(",")},ERR`, /"ERR", which is not a number/],
    ["an empty field", (levels) => `-90,,${levels.join(",")}`, /not a number/],
    ["a lone number", () => "1", /too few points/],
    ["volts", (levels) => levels.map(() => "2.2e-3").join(","), /watts or volts/],
    ["an endless reply", () => "-90,".repeat(400_000), /make no reply/],
  ])("a trace with %s is dropped", async (_, trace, message) => {
    const { analyzer } = await bench({ ...SCPI_MODELS["keysight-x"], trace });
    await expect(analyzer.sweep(SWEEP)).rejects.toThrow(message);
  });

  test("9.91e37 is a missing point", () => {
    expect(levelsOf(Buffer.from(`9.91E+37${",-90".repeat(20)}`))[0]).toBeNaN();
  });

  test("a doubled reply is never taken for another setting", async () => {
    const doubled = through(new ScpiSimulator(modelled().frontEnd), async (bytes, socket) => {
      socket.write(Buffer.concat([bytes, bytes]));
    });
    const analyzer = await analyzerOn(await linkTo(doubled), "scpi");
    expect(await analyzer.sweep({ ...SWEEP, average: 1 })).toMatchObject({ rbwHz: 30e3, attenuationDb: 10 });
  });

  test("a knob turned during a sweep starts it again", async () => {
    const { frontEnd, simulator, analyzer } = await bench("keysight-x");
    const measure = frontEnd.measure.bind(frontEnd);
    frontEnd.measure = (...args) => ((simulator.panel.rbw = 100e3), measure(...args));
    const trace = await analyzer.sweep(SWEEP);
    expect(trace.rbwHz).toBe(100e3);
    expect(judge(trace, STRINGENT).channelPowerDbm).toBeCloseTo(-5, 0);
  });
});

describe("a dialect in the config", () => {
  test("drives an instrument that none of ours fits", async () => {
    const { headers } = SCPI_MODELS["rs-fpc"];
    const model = { ...SCPI_MODELS["rs-fpc"], identity: "Acme,SA1,0,1", headers: { ...headers, RBW: "rbw" } };
    const dialect = {
      setup: [":DET RMS", ":FORM REAL,32", ":INIT:CONT OFF"],
      rbw: ":RBW",
      vbw: "none",
      detectorQuery: ":DET?",
      traceQuery: ":TRAC:DATA? TRACE1",
      encoding: "float32-le",
    };
    const { station, simulator, analyzer } = await bench(model, { options: { dialect } });
    station.set("spur", true);
    expectViolation(await analyzer.sweep(SWEEP), station);
    expect(simulator.unknown).toEqual([]);
  });

  test("can start from a built-in one", () => {
    const { value } = parse(dialectOption, { like: "keysight-x", overloadQuery: "none", mostPoints: 401 });
    expect(value).toMatchObject({ traceQuery: ":TRAC? TRACE1", overloadQuery: undefined, mostPoints: 401 });
  });

  test.each([
    [{ like: "rigol-dsa", setup: ":OUTP:STAT ON" }, /generator/],
    [{ like: "rigol-dsa", trigger: ":INIT;:OUTP ON" }, /one command/],
    [{ like: "rigol-dsa", setup: [":DET?"] }, /one command/],
    [{ like: "rigol-dsa", traceQuery: ":TRAC" }, /one query/],
    [{ setup: ":DET RMS" }, /missing/],
    ["siglent", /siglent-ssa/],
  ])("%j is refused", (dialect, message) => {
    expect(parse(dialectOption, dialect).problems[0].message).toMatch(message);
  });
});
