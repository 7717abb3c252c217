import { expect, test } from "vitest";
import { Random } from "../../src/simulator/random.js";
import { channelsIn } from "../../src/spectrum/check-file.js";
import { judge } from "../../src/spectrum/judge.js";
import { spur, station, traceOf } from "./synthetic.js";

const SCAN = { fromMhz: 530, toMhz: 572, stepHz: 50e3, rbwHz: 200e3, floorDb: 45 };

/** As a 200 kHz filter shows it, which half fills the gaps between stations. */
const blurred = (source) => (mhz) =>
  [-3, -2, -1, 0, 1, 2, 3].reduce((sum, k) => sum + (source(mhz + 0.085 * k) * Math.exp(-(k ** 2) / 2)) / 2.5, 0);

test.each([
  [-5, -6, -2, 0, -14, -5, -7],
  [-10, -4, -23, 0, -26, -5, -12],
])("each station of a row is found, and none is blamed on another: %i %i %i %i %i %i %i dB", (...levelsDb) => {
  const trace = traceOf(
    levelsDb.map((db, k) => blurred(station(24 + k, { db, rippleDb: 6 }))),
    SCAN,
  );
  expect(channelsIn(trace)).toEqual([24, 25, 26, 27, 28, 29, 30]);
  expect(judge(trace, { channel: 27, mask: "simple" }).verdict).toBe("inconclusive");
});

test("rows of 1 MHz, each labelled by its start, are neither mistuned nor lost in a row", () => {
  const onAir = [15, 17, 20, 21, 22, 25];
  const frequencyHz = Float64Array.from({ length: 90 }, (_, i) => (464 + i) * 1e6);
  const levelDb = frequencyHz.map((hz) => (onAir.includes(14 + Math.floor((hz - 470e6) / 6e6)) ? 15 : -13));
  const trace = { frequencyHz, levelDb, unit: "dB", rbwHz: 1e6, detector: null };
  expect(channelsIn(trace)).toEqual(onAir);
  expect(judge(trace, { channel: 20, mask: "simple" }).reasons.map(({ code }) => code)).not.toContain("tuning");
});

test.each([1e6, 500e3, 100e3])("one unaveraged sweep of noise in bins of %i Hz holds no channel", (stepHz) => {
  const random = new Random(stepHz);
  const frequencyHz = Float64Array.from({ length: 360e6 / stepHz }, (_, i) => 460e6 + i * stepHz);
  for (let sweep = 0; sweep < 40; sweep++) {
    const levelDb = frequencyHz.map(() => 10 * Math.log10(random.noisePower(1)));
    expect(channelsIn({ frequencyHz, levelDb, unit: "dB", rbwHz: stepHz, detector: null })).toEqual([]);
  }
});

test.each([560.1, 561])("a declared neighbour down at the floor is not blamed on this station: to %f MHz", (toMhz) => {
  const own = station(27, { shoulderDb: 50, slopeDb: 6 });
  const verdictOf = (...others) => {
    const trace = traceOf([own, ...others], { floorDb: 60, toMhz });
    return judge(trace, { channel: 27, mask: "stringent", excludeChannels: [28] }).verdict;
  };
  for (const db of [-59, -60, -61, -62, -63]) expect(verdictOf(station(28, { db }))).toBe("inconclusive");
  expect(verdictOf(spur(558.25, 68))).toBe("fail");
});
