import { describe, expect, test } from "vitest";
import { FrontEnd } from "../../../src/simulator/front-end.js";
import { SCPI_MODELS } from "../../../src/simulator/scpi-models.js";
import { ScpiSimulator } from "../../../src/simulator/scpi.js";
import { Station } from "../../../src/simulator/station.js";
import { judge } from "../../../src/spectrum/judge.js";
import { analyzerOn, linkTo, modelled, STRINGENT, SWEEP, widestStepHz } from "../../support/analyzers.js";

async function bench(model, { kind = "tcp", options = {}, linkOptions = {} } = {}) {
  const { station, frontEnd } = modelled();
  const simulator = new ScpiSimulator(frontEnd, model);
  const link = await linkTo(simulator, kind, linkOptions);
  return { station, frontEnd, simulator, link, analyzer: await analyzerOn(link, "scpi", options) };
}

describe.each(Object.keys(SCPI_MODELS))("%s", (model) => {
  test.each(["tcp", "serial"])("passes a healthy station and finds a violation within 0.5 dB, by %s", async (kind) => {
    const { station, simulator, analyzer } = await bench(model, { kind });
    const trace = await analyzer.sweep(SWEEP);
    expect(trace).toMatchObject({ rbwHz: 30e3, detector: "rms", attenuationDb: 10, sweeps: 4, unit: "dBm" });
    expect(widestStepHz(trace)).toBeLessThanOrEqual(30e3);
    expect(judge(trace, STRINGENT).verdict).toBe("pass");
    expect(judge(trace, STRINGENT).marginDb).toBeGreaterThan(4);
    for (const fault of ["overdrive", "spur"]) {
      station.set(fault, true);
      const { verdict, worst } = judge(await analyzer.sweep(SWEEP), STRINGENT);
      expect(verdict).toBe("fail");
      expect(Math.abs(worst.attenuationDb - station.attenuationDb(worst.centreHz))).toBeLessThan(0.5);
    }
    expect(simulator.unknown).toEqual([]);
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
