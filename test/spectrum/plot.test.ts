import { expect, test } from "vitest";
import { judge } from "../../src/spectrum/judge.js";
import { MOST_PLOT_POINTS, plotOf } from "../../src/spectrum/plot.js";
import { spur, station, TO_ATTENUATION_DB, TOP_DB, traceOf } from "./synthetic.js";

const plotted = (trace, responses = {}) =>
  plotOf(trace, judge(trace, { channel: 27, mask: "stringent", ...responses }), responses);
const at = ({ frequencyHz, levelDb }, mhz) => levelDb[frequencyHz.findIndex((hz) => hz >= Math.round(mhz * 1e6))];

test("the trace, the bands, the mask and the floor share one scale", () => {
  const plot = plotted(traceOf([station(27)]));
  expect(at(plot.trace, 551)).toBeCloseTo(-TO_ATTENUATION_DB, 1);
  const band = plot.assessment.bands.find(({ offsetMhz }) => offsetMhz === 0.25);
  expect(at(plot.trace, 554.25)).toBeCloseTo(-band.attenuationDb, 1);
  expect([542, 548, 551, 554.5, 555, 557.000001].map((mhz) => at(plot.maskLine, mhz))).toEqual([
    -76,
    -47,
    null,
    -47,
    -52.75,
    -76,
  ]);
  expect(at(plot.floor, 560)).toBeCloseTo(-80 - TO_ATTENUATION_DB, 1);
});

test("a sample response is taken out of the points as it is out of the bands", () => {
  const sampleResponse = {
    frequencyHz: Float64Array.of(540e6, 556e6, 557e6, 562e6),
    gainDb: Float64Array.of(0, 0, -10, -10),
  };
  const plot = plotted(traceOf([station(27)]), { sampleResponse });
  expect(at(plot.trace, 560.25)).toBeCloseTo(-70 - TO_ATTENUATION_DB, 1);
});

test("thinning keeps a spur and a gap", () => {
  const trace = traceOf([station(27), spur(558.2002, 60)], { stepHz: 200 });
  trace.levelDb[5003] = NaN;
  const { trace: line, assessment } = plotted(trace);
  expect(line.levelDb.length).toBeLessThanOrEqual(MOST_PLOT_POINTS);
  expect(line.levelDb).toContain(null);
  expect(line.frequencyHz).toEqual(line.frequencyHz.toSorted((a, b) => a - b));
  const peak = Math.max(...line.levelDb.filter((_, i) => line.frequencyHz[i] > 557e6));
  expect(peak).toBeCloseTo(-80 - assessment.referenceDb, 1);
});

test("a wide trace is cut to the channel's surroundings, but never short of the worst band", () => {
  const stopMhz = (sources) => plotted(traceOf(sources, { fromMhz: 500, toMhz: 620 })).trace.frequencyHz.at(-1) / 1e6;
  expect(stopMhz([station(27)])).toBeCloseTo(566, 0);
  expect(stopMhz([station(27), spur(600.2, 60)])).toBeGreaterThan(600.5);
});

test("with no signal, the trace is in its own unit and there is no mask", () => {
  const plot = plotted(traceOf([]));
  expect(plot).toMatchObject({ scale: "level", maskLine: { levelDb: [] } });
  expect(at(plot.trace, 551)).toBeCloseTo(TOP_DB - 80, 1);
});
