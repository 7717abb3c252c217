/** Learns the channel from the signal alone, with no field sync: guess the symbols, fit the response, and again. */
import { BINS, EARLIEST, filtered, PILOT, responseBetween, responseOf, SHAPE, SIZE, tapsOf } from "./blocks.js";
import { dot, meanOf, median, powerAt } from "./dsp.js";
import { OUTER_LEVEL, SYMBOL_POWER } from "./signal.js";

const MOST_ROUNDS = 40;
/** A round that leaves more than this share of the noise has found no more to take out. */
const SETTLED = 0.9;
/** Noise of 17.4 dB under the symbols. Past it the eight levels can no longer be told from none. */
export const CLOSED_EYE = 0.38;
/** The noise that is assumed while the eye is closed. */
const BLIND_NOISE = 0.8;
const LEAST_NOISE = 1e-6;
/** Taps are kept where those within this many of them are together clear of the noise. */
const TAPS_AROUND = 8;

/** Values are sorted into this many bins a level, from -REACH to REACH. */
const FINE = 128;
const REACH = 16;
const VALUES = Float64Array.from({ length: 2 * REACH * FINE }, (_, bin) => (bin + 0.5) / FINE - REACH);
const NEARNESS = VALUES.map((value) => -Math.cos(Math.PI * value));

export interface Equalizer {
  /** From the symbols to the blocks, with its noise. */
  response: Float64Array;
  /** Undoes it. */
  filter: Float64Array;
}

/** Undefined where the eye stays closed. */
export function equalizerFor(blocks: readonly Float64Array[], room: Float64Array): Equalizer | undefined {
  let filter: Float64Array = Float64Array.from({ length: 2 * BINS }, (_, i) => 1 - (i % 2));
  let before = Infinity;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { symbols, noise } = guess(filtered(blocks, filter, room));
    const taps = unbiased(tapsOf(responseBetween(symbols, blocks)));
    filter = inverseOf(responseOf(denoised(taps)), noise / SYMBOL_POWER);
    if (noise < CLOSED_EYE && noise > SETTLED * before) return { response: responseOf(taps), filter };
    before = noise;
  }
  return undefined;
}

/** The noise's power, from how closely values gather at the odd numbers. Unlike a count of errors, it holds at low SNR. */
export const noiseFrom = (meanNearness: number): number => (-2 * Math.log(Math.max(meanNearness, 1e-9))) / Math.PI ** 2;

/**
 * The likeliest symbol for each value, less the part of that which merely follows the value. With an open eye that is
 * the nearest level. With a closed one it is a Newton step away from a Gaussian, which is what opens it.
 * It overwrites the values.
 */
function guess(values: Float64Array): { symbols: Float64Array; noise: number } {
  const mean = meanOf(values);
  const scale = FINE * Math.sqrt(SYMBOL_POWER / (dot(values, values) / values.length - mean * mean));
  const counts = new Float64Array(VALUES.length);
  const bins = binned(values, scale, REACH * FINE - mean * scale, counts);
  const averaged = (table: Float64Array): number => dot(counts, table) / values.length;
  const noise = Math.min(BLIND_NOISE, Math.max(LEAST_NOISE, noiseFrom(averaged(NEARNESS))));
  const { likeliest, slopes } = softLevels(noise);
  const slope = averaged(slopes);
  for (let bin = 0; bin < likeliest.length; bin++) likeliest[bin]! -= slope * VALUES[bin]!;
  for (let n = 0; n < values.length; n++) values[n] = likeliest[bins[n]!]!;
  return { symbols: values, noise };
}

function binned(values: Float64Array, scale: number, offset: number, counts: Float64Array): Uint16Array {
  const bins = new Uint16Array(values.length);
  for (let n = 0, last = counts.length - 1; n < values.length; n++) {
    const bin = Math.max(0, Math.min(last, (values[n]! * scale + offset) | 0));
    bins[n] = bin;
    counts[bin]!++;
  }
  return bins;
}

/** For each of VALUES, the mean of the levels weighted by their likelihood, and how steeply that rises. */
function softLevels(noise: number): { likeliest: Float64Array; slopes: Float64Array } {
  const [likeliest, slopes] = [new Float64Array(VALUES.length), new Float64Array(VALUES.length)];
  for (let bin = 0; bin < VALUES.length; bin++) {
    const value = VALUES[bin]!;
    // Only the levels each side of it have any weight.
    const between = Math.max(1 - OUTER_LEVEL, Math.min(OUTER_LEVEL - 1, 2 * Math.round(value / 2)));
    const lean = Math.tanh((value - between) / noise);
    likeliest[bin] = between + lean;
    slopes[bin] = (1 - lean * lean) / noise;
  }
  return { likeliest, slopes };
}

/** Part of a late path falls outside each block, so it reads low by that share. */
const unbiased = (taps: Float64Array): Float64Array =>
  taps.map((value, i) => value / (1 - Math.abs((i >> 1) - EARLIEST) / SIZE));

/** Most taps hold only the noise of the fit, which would add up to more than the echoes that they might catch. */
function denoised(taps: Float64Array): Float64Array {
  const count = taps.length / 2;
  const around = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const [from, to] = [Math.max(0, i - TAPS_AROUND), Math.min(count, i + TAPS_AROUND + 1)];
    for (let near = from; near < to; near++) around[i]! += powerAt(taps, near) / (to - from);
  }
  const floor = around.toSorted()[count >> 2]!;
  return taps.map((value, i) => value * Math.max(0, 1 - (2 * floor) / around[i >> 1]!));
}

/** The real axis folds each slope of the band onto itself, so bins there are matched and added in pairs. */
function inverseOf(response: Float64Array, noiseShare: number): Float64Array {
  const weights = SHAPE.map((shape) => 1 / Math.max(shape, 0.02));
  const gains = weights.map((weight, i) => weight * powerAt(response, i));
  const ridge = median(gains) * Math.min(noiseShare, 0.01);
  const filter = new Float64Array(2 * BINS);
  for (let i = 0; i < BINS; i++) {
    const partner = gains[2 * PILOT - i] ?? gains[SIZE + 2 * PILOT - i] ?? 0;
    const scale = weights[i]! / (gains[i]! + partner + ridge);
    filter[2 * i] = response[2 * i]! * scale;
    filter[2 * i + 1] = -response[2 * i + 1]! * scale;
  }
  return filter;
}
