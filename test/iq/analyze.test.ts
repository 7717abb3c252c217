import { expect, test } from "vitest";
import { analyze } from "../../src/iq/analyze.js";
import { Random } from "../../src/simulator/random.js";
import type { Reception } from "../../src/simulator/vsb.js";
import { CENTRE_HZ, samplesOf, TUNING } from "../support/captures.js";

function analyzed(reception: Partial<Reception>, tuning = {}, change = (value: number) => value) {
  const { sampleRateHz = 8e6 } = reception;
  return analyze({ samples: samplesOf(reception).map(change), ...TUNING, sampleRateHz, step: 0, ...tuning });
}
const near = (value: number, tolerance: number) => expect.closeTo(value, -Math.log10(2 * tolerance));

test.each([
  ["nothing", {}, {}, 0],
  ["swapped I and Q", { swapped: true }, {}, 0],
  ["a DC offset", { dcOffset: 0.1 }, {}, 0],
  ["unequal I and Q", { imbalanceDb: 1.5, seconds: 0.005 }, {}, 0],
  ["a crystal 20 ppm fast", { clockPpm: 20, offsetHz: -11_020 }, {}, -10_966],
  [
    "all but the last, off centre",
    { sampleRateHz: 10e6, offsetHz: 1.5e6, swapped: true, dcOffset: 0.05 },
    { centreHz: CENTRE_HZ - 1.5e6 },
    0,
  ],
  ["tuning to the pilot", { sampleRateHz: 12e6, offsetHz: 2_690_559 }, { centreHz: CENTRE_HZ - 2_690_559 }, 0],
  ["the narrowest rate", { sampleRateHz: 6e6 }, {}, 0],
])("%s makes no difference", (_, reception, tuning, offsetHz) => {
  const { quality, pilotChannels, swapped } = analyzed(reception, tuning);
  expect([pilotChannels, swapped]).toEqual([[27], "swapped" in reception]);
  expect(quality).toMatchObject({
    snrDb: near(33, 0.4),
    equalizedSnrDb: near(33, 0.4),
    evmPercent: near(1.47, 0.08),
    pilotOffsetHz: near(offsetHz, 2),
    pilotLevelDb: near(-11.28, 0.2),
    echoes: [],
    pointsTo: "nothing",
  });
});

test("echoes that close the eye are found, placed, and blamed on the line", () => {
  const echoes = [
    { delayUs: 2, levelDb: -12, phaseDeg: 100 },
    { delayUs: -1.5, levelDb: -28 },
  ];
  const { quality, curves } = analyzed({ echoes });
  expect(quality).toMatchObject({
    equalizedSnrDb: near(32.7, 0.5),
    snrDb: near(11.9, 0.4),
    pointsTo: "filter-or-line",
  });
  expect(quality.echoes).toEqual([
    { delayUs: near(2, 0.01), levelDb: near(-12, 0.2), distanceM: near(263.8, 2) },
    { delayUs: near(-1.5, 0.02), levelDb: near(-28, 0.5), distanceM: null },
  ]);
  // An echo of a quarter ripples the amplitude by 20 log(1.25 / 0.75), and the delay by -2/3 to +2/5 µs.
  const { amplitude, groupDelay, levels } = curves;
  expect(Math.max(...amplitude.values) - Math.min(...amplitude.values)).toEqual(near(4.9, 0.5));
  expect([Math.min(...groupDelay.values), Math.max(...groupDelay.values)]).toEqual([near(-680, 130), near(440, 80)]);
  const shareAt = (level: number) => levels.values[(level - levels.from) / levels.step];
  expect([shareAt(-7), shareAt(1), shareAt(2)]).toEqual([near(5.7, 1), near(5.7, 1), 0]);
});

test("a low SNR does not read high, and is blamed on the amplifier", () => {
  expect(analyzed({ snrDb: 19 }).quality).toMatchObject({ equalizedSnrDb: near(19, 0.3), pointsTo: "amplifier" });
  const echoes = [{ delayUs: 1, levelDb: -24 }];
  expect(analyzed({ snrDb: 23, echoes }).quality.pointsTo).toBe("both");
});

test("noise, silence, a carrier and a closed eye give no SNR, and say why", () => {
  const random = new Random(1);
  const turn = (-2 * Math.PI * 2_690_559) / 8e6;
  const carrier = new Float64Array(40_000).map(
    (_, n) => Math.cos(turn * (n >> 1) - ((n % 2) * Math.PI) / 2) + random.normal(),
  );
  for (const samples of [samplesOf({ onAir: false }), new Float64Array(40_000), carrier]) {
    expect(analyze({ samples, ...TUNING, step: 0 })).toMatchObject({
      quality: null,
      noQuality: expect.stringMatching(/No 8-VSB pilot/),
    });
  }
  expect(analyzed({ snrDb: 14 })).toMatchObject({ quality: null, noQuality: expect.stringMatching(/eight levels/) });
});

test("clipping is seen at any rail, and too few bits are the receiver's fault too", () => {
  const clipped = analyzed({}, {}, (value) => Math.max(-0.4, Math.min(0.4, value)));
  expect([clipped.trace.overloaded, clipped.quality.pointsTo]).toEqual([true, "receiver"]);
  const coarse = analyzed({ levelDbfs: -30 }, { step: 1 / 128 }, (value) => Math.round(value * 128) / 128);
  expect([coarse.trace.overloaded, coarse.quality.finding]).toEqual([false, expect.stringMatching(/Raise its gain/)]);
});
