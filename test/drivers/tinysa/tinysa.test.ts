import { describe, expect, test } from "vitest";
import { TinySaSimulator } from "../../../src/simulator/tinysa.js";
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

const ONE_POINT = { startHz: 550e6, stopHz: 550e6, rbwHz: 30e3, average: 1 };
const frame = (hex) => Buffer.concat([Buffer.from(hex, "hex"), Buffer.from("ch> ")]);

async function bench({ model = "ultra", kind = "tcp", options = {}, channel = 27 } = {}) {
  const { station, frontEnd } = modelled({ channel }, { inputDbm: -20 });
  const simulator = new TinySaSimulator(frontEnd, model);
  const link = await linkTo(simulator, kind);
  return { station, simulator, link, analyzer: await analyzerOn(link, "tinysa", options) };
}

test.each([
  ["ultra", 30e3, -10],
  ["basic", 28.2e3, -29],
])("the %s finds a violation within 0.5 dB through a pty", async (model, rbwHz, inputLimitDbm) => {
  const { station, simulator, analyzer } = await bench({ model, kind: "serial" });
  const request = { ...SWEEP, average: 32 };
  const trace = await analyzer.sweep(request);
  expect(trace).toMatchObject({ rbwHz, inputLimitDbm, detector: "sample", attenuationDb: 0 });
  expect(widestStepHz(trace)).toBeLessThanOrEqual(rbwHz / 2);
  expect(judge(trace, STRINGENT)).toMatchObject({ verdict: "pass", channelPowerDbm: expect.closeTo(-20, 0) });
  station.set("overdrive", true);
  expectViolation(await analyzer.sweep(request), station);
  expect(simulator.heard.filter((line) => /output|^zero |^repeat$|^scan /.test(line))).toEqual([]);
});

test("the basic model uses its low input for VHF, and reports the RBW that it rounds to", async () => {
  const { simulator, analyzer } = await bench({ model: "basic", channel: 7 });
  const trace = await analyzer.sweep({ startHz: 174e6, stopHz: 180e6, rbwHz: 10e3, average: 1, attenuationDb: 40 });
  expect(trace).toMatchObject({ rbwHz: 9.5e3, attenuationDb: 31, inputLimitDbm: 21 });
  expect(simulator.heard).toContain("mode low input");
});

test("a range that the unit cannot reach is refused, unless the config says that it can", async () => {
  const { link, analyzer } = await bench();
  const harmonic = { ...SWEEP, startHz: 1096e6, stopHz: 1108e6 };
  await expect(analyzer.sweep(harmonic)).rejects.toThrow(/cannot sweep 1096 to 1108 MHz/);
  const ultra = await analyzerOn(link, "tinysa", { highestFrequency: "5.3 GHz" });
  expect((await ultra.sweep(harmonic)).frequencyHz[0]).toBe(1096e6);
});

test("a NanoVNA is sent nothing but `version`", async () => {
  const { simulator, analyzer } = await bench();
  simulator.version = "1.2.27";
  await expect(analyzer.sweep(SWEEP)).rejects.toThrow(/not a tinySA/);
  expect(simulator.heard).toEqual(["", "version"]);
});

describe("faults reported from the field", () => {
  test.each([
    ["tinySA 30: low byte first, and it may be a closing brace", "basic", "7b787d057d", -84.09375],
    ["tinySA 10abaf4: exactly -100 dBm, which `scan` misprints", "ultra", "7b7840097d", -100],
    ["a level under the zero", "basic", "7b78e0ff7d", -129],
  ])("%s", async (_, model, hex, levelDb) => {
    const { simulator, analyzer } = await bench({ model });
    simulator.tamper = () => frame(hex);
    expect([...(await analyzer.sweep(ONE_POINT)).levelDb]).toEqual([levelDb]);
  });

  test("the unit's own zero is used", async () => {
    const { simulator, analyzer } = await bench();
    simulator.zeroDb = 150;
    expect(judge(await analyzer.sweep(SWEEP), STRINGENT).channelPowerDbm).toBeCloseTo(-20, 0);
  });

  test.each([30e3, 100e3])("firmware that shows no settings gives the same trace, at an RBW of %i", async (rbwHz) => {
    const [old, recent] = [await bench({ model: "basic" }), await bench({ model: "basic" })];
    old.simulator.showsSettings = false;
    const request = { ...SWEEP, rbwHz, attenuationDb: 5 };
    const [trace, expected] = [await old.analyzer.sweep(request), await recent.analyzer.sweep(request)];
    expect(trace).toMatchObject({ rbwHz: expect.closeTo(expected.rbwHz, -3), attenuationDb: 5, inputLimitDbm: -24 });
    expect(judge(trace, STRINGENT).channelPowerDbm).toBeCloseTo(-20, 0);
  });

  test("tinySA 120: doubled prompts", async () => {
    const { simulator, analyzer } = await bench();
    simulator.prompt = "ch> ch> ";
    simulator.tamper = () => frame("7b78ec0b7d");
    expect((await analyzer.sweep({ ...ONE_POINT, average: 3 })).levelDb[0]).toBeCloseTo(-78.625);
  });

  test("tinySA 87: a port that goes mute is reopened", async () => {
    const { simulator, link, analyzer } = await bench({ kind: "serial", options: { sweepTimeout: "200ms" } });
    const patient = await analyzerOn(link, "tinysa");
    await patient.sweep(ONE_POINT);
    simulator.mute = true;
    await expect(analyzer.sweep(ONE_POINT)).rejects.toMatchObject({ kind: "timeout" });
    simulator.mute = false;
    await patient.sweep(ONE_POINT);
    expect(link.status().connections).toBe(2);
  });

  test("tinySA 72: a scan may take far longer than the timeout, while it keeps coming", async () => {
    const { simulator, analyzer } = await bench({ options: { sweepTimeout: "1s" } });
    simulator.pace = () => new Promise((done) => setTimeout(done, 35));
    expect((await analyzer.sweep({ ...SWEEP, average: 1 })).levelDb).toHaveLength(1268);
  });

  test("QtTinySA 9: the port opens in the middle of a frame that happens to hold a prompt", async () => {
    const simulator = new TinySaSimulator(modelled().frontEnd);
    const serve = (stream) => {
      stream.write("\x05x}\rxch> x\n{x12}");
      simulator.serve(stream);
    };
    const analyzer = await analyzerOn(await linkTo({ serve }), "tinysa");
    expect((await analyzer.sweep(SWEEP)).rbwHz).toBe(30e3);
  });

  test.each([
    ["QtTinySA 27: text where the frame should be", () => Buffer.from("frequency range is invalid\r\nch> "), /invalid/],
    ["firmware with no scanraw", () => Buffer.from("scanraw?\r\nch> "), /Update its firmware/],
    ["a command that never started", () => Buffer.from("Command timeout\r\n"), /too busy/],
    ["a touch, which leaves no prompt", (all) => Buffer.concat([all.subarray(0, 301), Buffer.from("}")]), /cut short/],
    ["a lost byte", (all) => Buffer.concat([all.subarray(0, 301), all.subarray(302)]), /lost or gained/],
    ["too many points", (all) => Buffer.concat([all.subarray(0, 301), all.subarray(1)]), /lost or gained/],
  ])("%s drops that sweep alone", async (_, tamper, message) => {
    const { simulator, analyzer } = await bench();
    simulator.tamper = tamper;
    await expect(analyzer.sweep(SWEEP)).rejects.toThrow(message);
    simulator.tamper = undefined;
    expect(judge(await analyzer.sweep(SWEEP), STRINGENT).signal).toBe("present");
  });
});
