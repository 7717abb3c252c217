/** What the receiver did to the samples: its DC offset, and clipping. */
import { toDb } from "../base/decibels.js";
import type { Capture } from "./capture.js";

/** Of all values. */
const MOST_AT_THE_RAILS = 1e-4;
/** Of the range: how far in from a rail the values are counted, to compare with those on it. */
const BESIDE_A_RAIL = 0.01;

export interface Levels {
  mean: readonly [i: number, q: number];
  /** Against a sine wave at full scale. */
  levelDbfs: number;
  clipped: boolean;
}

export function levelsOf({ samples, step }: Capture): Levels {
  let [sumI, sumQ, power, least, most] = [0, 0, 0, Infinity, -Infinity];
  for (let n = 0; n < samples.length; n += 2) {
    const i = samples[n]!;
    const q = samples[n + 1]!;
    sumI += i;
    sumQ += q;
    power += i * i + q * q;
    if (i < least || q < least) least = Math.min(i, q);
    if (i > most || q > most) most = Math.max(i, q);
  }
  const count = samples.length / 2;
  const mean = [sumI / count, sumQ / count] as const;
  const levelDbfs = toDb(Math.max(1e-30, power / count - mean[0] ** 2 - mean[1] ** 2));
  return { mean, levelDbfs, clipped: most > least && isClipped(samples, least, most, step) };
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

/** A copy without the offset. With `swap`, I and Q change places, which mirrors the spectrum. */
export function restored(samples: Float64Array, [meanI, meanQ]: Levels["mean"], swap = false): Float64Array {
  const copy = new Float64Array(samples.length);
  const [toI, toQ] = swap ? [1, 0] : [0, 1];
  for (let n = 0; n < samples.length; n += 2) {
    copy[n + toI] = samples[n]! - meanI;
    copy[n + toQ] = samples[n + 1]! - meanQ;
  }
  return copy;
}
