import { expect, test } from "vitest";
import { likelyCause } from "../../src/spectrum/cause.js";
import { judge } from "../../src/spectrum/judge.js";
import { modelled, STRINGENT, SWEEP } from "../support/analyzers.js";

function causeOf(settings, options = {}, frontEnd = {}) {
  const trace = modelled(settings, frontEnd).frontEnd.trace(SWEEP);
  return likelyCause(trace, judge(trace, { ...STRINGENT, ...options }), options);
}

test.each([
  [{ driveDb: 3.5 }, "compression", /Both shoulders are up.*pre-correction\.$/],
  [{ filterShiftHz: -600e3 }, "filter-drift", /the lower side \d+\.\d dB above the upper/],
  [{ filterShiftHz: 900e3 }, "filter-drift", /the upper side .* and the passband tilted/],
  [{ spur: { offsetHz: 7.2e6, levelDb: -52 } }, "spur", /558\.2 MHz/],
  [{ spur: { offsetHz: -3.3e6, levelDb: -40 } }, "spur", /547\.7 MHz/],
  [{ filter: false }, "no-filter", /bypassed/],
  [{ neighbours: [{ channel: 28, relativeDb: -10 }] }, "other-station", /channel 28/],
])("%j suggests %s", (settings, kind, words) => {
  expect(causeOf(settings)).toMatchObject({ kind, message: expect.stringMatching(words) });
});

test("a pass has no cause", () => {
  expect(causeOf({})).toBeNull();
});

test("a neighbour on one side does not make compression look lopsided", () => {
  const cause = causeOf({ driveDb: 3.5, neighbours: [{ channel: 28, relativeDb: 0 }] }, { excludeChannels: [28] });
  expect(cause).toMatchObject({ kind: "compression", message: expect.stringMatching(/one shoulder/) });
});

test("a sample path's tilt is taken out first", () => {
  const sampleGainDb = (hz) => (hz - 551e6) / 1e6;
  const frequencyHz = Float64Array.of(540e6, 562e6);
  const sampleResponse = { frequencyHz, gainDb: frequencyHz.map(sampleGainDb) };
  expect(causeOf({ driveDb: 3.5 }, {}, { sampleGainDb }).kind).toBe("filter-drift");
  expect(causeOf({ driveDb: 3.5 }, { sampleResponse }, { sampleGainDb }).kind).toBe("compression");
});

test("a wide signal that stands apart from the skirt is not blamed on the filter", () => {
  const trace = modelled().frontEnd.trace(SWEEP);
  trace.levelDb = trace.levelDb.map((db, i) => (Math.abs(trace.frequencyHz[i] - 559e6) < 0.7e6 ? -70 : db));
  expect(likelyCause(trace, judge(trace, STRINGENT)).message).toMatch(/wide signal near 55\d/);
});
