/** From one value a symbol to the figures of an 8-VSB signal. */
import { toDb } from "../base/decibels.js";
import { blocksOf, filtered, HOP, PILOT, SIZE } from "./blocks.js";
import { meanOf, TURN } from "./dsp.js";
import { CLOSED_EYE, equalizerFor, noiseFrom } from "./equalizer.js";
import type { Curves, Series } from "./figures.js";
import { alignedTo, curvesOf, echoesOf, mainPathOf } from "./paths.js";
import { nearestLevel, OUTER_LEVEL, SYMBOL_POWER } from "./signal.js";

/** The equalizer learns from this many, and is then tried on all. */
const TRAINING_BLOCKS = 22;
const HISTOGRAM_REACH = 9;
const HISTOGRAM_STEP = 0.125;
/** Errors under this power are never so large as to pass for the next level. */
const SURE_NOISE = 0.05;

export interface Demodulated {
  snrDb: number;
  equalizedSnrDb: number;
  evmPercent: number;
  pilotLevelDb: number;
  echoes: { delayUs: number; levelDb: number }[];
  curves: Curves;
}

/** `spur` is where the receiver's centre falls, in turns a symbol. Undefined where the eye is closed. */
export function demodulate(values: Float64Array, spur: number): Demodulated | undefined {
  const { blocks, pilot } = blocksOf(values);
  const skipped = Math.max(0, (blocks.length - TRAINING_BLOCKS) >> 1);
  const equalizer = equalizerFor(blocks.slice(skipped, skipped + TRAINING_BLOCKS));
  if (!equalizer) return undefined;
  const { response, filter } = equalizer;
  const output = filtered(blocks, filter);
  const symbols = decisionsOn(output);
  const equalized = fit(output, symbols, spur);
  const noise = equalized.noise + missedNoise(equalized);
  if (!(noise < CLOSED_EYE)) return undefined;
  const main = mainPathOf(response);
  const plain = fit(filtered(blocks, alignedTo(main)), symbols, spur);
  const plainNoise = plain.noise + noise - equalized.noise;
  // No equalizing at all is one of the equalizer's choices.
  const leastNoise = Math.min(noise, plainNoise);
  const pilotOutput = (2 * (pilot[0] * filter[2 * PILOT]! - pilot[1] * filter[2 * PILOT + 1]!)) / SIZE;
  return {
    snrDb: toDb(SYMBOL_POWER / plainNoise),
    equalizedSnrDb: toDb(SYMBOL_POWER / leastNoise),
    evmPercent: (100 * Math.sqrt(leastNoise)) / OUTER_LEVEL,
    pilotLevelDb: toDb(((pilotOutput + equalized.offset) / equalized.gain) ** 2 / SYMBOL_POWER),
    echoes: echoesOf(response),
    curves: { levels: histogramOf(symbols, equalized.errors), ...curvesOf(response, main) },
  };
}

function decisionsOn(values: Float64Array): Float64Array {
  let power = 0;
  for (let n = 0; n < values.length; n++) power += values[n]! ** 2;
  const scale = Math.sqrt((SYMBOL_POWER * values.length) / power);
  const symbols = new Float64Array(values.length);
  for (let n = 0; n < values.length; n++) symbols[n] = nearestLevel(values[n]! * scale);
  return symbols;
}

interface Fit {
  gain: number;
  offset: number;
  errors: Float64Array;
  noise: number;
}

/** What is left of `values` once a gain, an offset and a tone at the spur are fitted. It overwrites them. */
function fit(values: Float64Array, symbols: Float64Array, spur: number): Fit {
  const count = values.length;
  const [valueMean, symbolMean] = [meanOf(values), meanOf(symbols)];
  let [cross, power] = [0, 0];
  for (let n = 0; n < count; n++) {
    cross += values[n]! * (symbols[n]! - symbolMean);
    power += (symbols[n]! - symbolMean) ** 2;
  }
  const gain = cross / power;
  const offset = valueMean - gain * symbolMean;
  // Taking the mean out of the samples took a little of the signal with it, which is now a tone. Goertzel finds it.
  const twiceCosine = 2 * Math.cos(TURN * spur);
  let [sum, last, before] = [0, 0, 0];
  for (let n = 0; n < count; n++) {
    const error = (values[n]! - offset) / gain - symbols[n]!;
    values[n] = error;
    sum += error * error;
    const next = error + twiceCosine * last - before;
    before = last;
    last = next;
  }
  const tone = (2 * (last * last + before * before - twiceCosine * last * before)) / count;
  return { gain, offset, errors: values, noise: Math.max(sum - tone, sum * 1e-3) / count };
}

/** An error of over half a step is measured to the wrong level, and so reads small. */
function missedNoise({ errors, noise }: Fit): number {
  if (noise < SURE_NOISE) return 0;
  const some = errors.subarray(0, TRAINING_BLOCKS * HOP * 4);
  return Math.max(0, noiseFrom(meanOf(some.map((error) => Math.cos(Math.PI * error)))) - noise);
}

function histogramOf(symbols: Float64Array, errors: Float64Array): Series {
  const counts = new Uint32Array((2 * HISTOGRAM_REACH) / HISTOGRAM_STEP + 1);
  for (let n = 0; n < symbols.length; n++) {
    const bin = ((symbols[n]! + errors[n]! + HISTOGRAM_REACH) / HISTOGRAM_STEP + 0.5) | 0;
    counts[Math.max(0, Math.min(counts.length - 1, bin))]!++;
  }
  const values = Array.from(counts, (count) => (100 * count) / symbols.length);
  return { from: -HISTOGRAM_REACH, step: HISTOGRAM_STEP, values };
}
