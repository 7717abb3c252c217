import { expect, test } from "vitest";
import { harmonicSpan, measureHarmonic } from "../../src/spectrum/harmonics.js";
import { modelled, SWEEP } from "../support/analyzers.js";

const options = { channel: 27, order: 2, channelPowerDb: -5, relativeGainDb: 0 };
const span = harmonicSpan(27, 2);
const swept = (more = {}) => modelled({ secondHarmonicDb: -50 }).frontEnd.trace({ ...SWEEP, ...span, ...more });

test("a sweep that cannot be trusted gives its reason and no level", () => {
  expect(measureHarmonic(swept({ stopHz: 1100e6 }), options)).toMatch(/does not reach/);
  expect(measureHarmonic({ ...swept(), overloaded: true }, options)).toMatch(/overloaded/);
  expect(measureHarmonic({ ...swept(), detector: "peak" }, options)).toMatch(/detector/);
  expect(measureHarmonic({ ...swept(), rbwHz: 3e3 }, options)).toMatch(/gaps/);
});

test("a filter's response is put in only where it reaches the harmonic", () => {
  const filter = (stopHz) => ({
    frequencyHz: Float64Array.of(551e6, 600e6, stopHz),
    gainDb: Float64Array.of(0, -40, -40),
  });
  const { worst } = measureHarmonic(swept(), options);
  const filtered = measureHarmonic(swept(), { ...options, filterResponse: filter(2e9) });
  expect(filtered.worst.attenuationDb).toBeCloseTo(worst.attenuationDb + 40);
  expect(measureHarmonic(swept(), { ...options, filterResponse: filter(700e6) }).corrected).toBe(false);
});
