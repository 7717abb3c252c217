/** What the receiver did to the samples: a DC offset, unequal I and Q, and clipping. */
import { toDb } from "../base/decibels.js";
import { type Capture, durationS } from "./capture.js";
import { HALF_BAND_HZ } from "./signal.js";

/** Of all values. */
const MOST_AT_THE_RAILS = 1e-4;
/** Of the range: how far in from a rail the values are counted, to compare with those on it. */
const BESIDE_A_RAIL = 0.01;

/** Chance alone makes I and Q this many sigmas unequal once in 10,000 captures. */
const CHANCE_SIGMAS = 3;

/** Q becomes `gain` × Q + `fromI` × I, once the means are out. */
export interface Correction {
  meanI: number;
  meanQ: number;
  gain: number;
  fromI: number;
}

export const UNCORRECTED: Correction = { meanI: 0, meanQ: 0, gain: 1, fromI: 0 };

export interface Levels {
  correction: Correction;
  /** Against a sine wave at full scale. */
  levelDbfs: number;
  clipped: boolean;
}

export function levelsOf(capture: Capture): Levels {
  const { samples, step } = capture;
  const count = samples.length / 2;
  const [sumI, sumQ, sumII, sumQQ, sumIQ, least, most] = sumsOf(samples);
  const [meanI, meanQ] = [sumI / count, sumQ / count];
  const [ii, qq, iq] = [sumII / count - meanI ** 2, sumQQ / count - meanQ ** 2, sumIQ / count - meanI * meanQ];
  // Unequal paths lay a mirror image over the channel, which would be blamed on the amplifier.
  const unequal = Math.hypot(ii - qq, 2 * iq) / (ii + qq);
  const isUnequal = unequal > CHANCE_SIGMAS / Math.sqrt(HALF_BAND_HZ * durationS(capture)) && unequal < 0.5;
  const gain = isUnequal ? ii / Math.sqrt(ii * qq - iq * iq) : 1;
  return {
    correction: { meanI, meanQ, gain, fromI: isUnequal ? (-gain * iq) / ii : 0 },
    levelDbfs: toDb(Math.max(1e-30, ii + qq)),
    clipped: most > least && isClipped(samples, least, most, step),
  };
}

function sumsOf(samples: Float64Array) {
  let [sumI, sumQ, sumII, sumQQ, sumIQ, least, most] = [0, 0, 0, 0, 0, Infinity, -Infinity];
  for (let n = 0; n < samples.length; n += 2) {
    const i = samples[n]!;
    const q = samples[n + 1]!;
    sumI += i;
    sumQ += q;
    sumII += i * i;
    sumQQ += q * q;
    sumIQ += i * q;
    if (i < least || q < least) least = Math.min(i, q);
    if (i > most || q > most) most = Math.max(i, q);
  }
  return [sumI, sumQ, sumII, sumQQ, sumIQ, least, most] as const;
}

/** A converter's rails may lie well inside the datatype's, as 12 bits do in 16. Values then pile up at the extremes. */
function isClipped(samples: Float64Array, least: number, most: number, step: number): boolean {
  const on = Math.min(step / 2, 1e-4) || (most - least) * 1e-4;
  const beside = Math.max(1.5 * step, (most - least) * BESIDE_A_RAIL);
  let [onRails, besideRails] = [0, 0];
  for (let n = 0; n < samples.length; n++) {
    const value = samples[n]!;
    if (value < most - beside && value > least + beside) continue;
    if (value >= most - on || value <= least + on) onRails++;
    else besideRails++;
  }
  const isFullScale = step > 0 && Math.max(most, -least) >= 1 - step;
  return onRails > MOST_AT_THE_RAILS * samples.length && (isFullScale || onRails > besideRails);
}

/** Writes a corrected copy. With `swap`, I and Q change places, which mirrors the spectrum. */
export function restored(
  samples: Float64Array,
  { meanI, meanQ, gain, fromI }: Correction,
  copy: Float64Array,
  swap = false,
): Float64Array {
  const [toI, toQ] = swap ? [1, 0] : [0, 1];
  for (let n = 0; n < samples.length; n += 2) {
    const i = samples[n]! - meanI;
    copy[n + toI] = i;
    copy[n + toQ] = gain * (samples[n + 1]! - meanQ) + fromI * i;
  }
  return copy;
}
