/** From one value a symbol to the figures of an 8-VSB signal. */
import { toDb } from "../base/decibels.js";
import { blocksOf, filtered, HOP, PILOT, roomFor, SIZE } from "./blocks.js";
import { dot, meanOf, TURN } from "./dsp.js";
import { CLOSED_EYE, equalizerFor, noiseFrom } from "./equalizer.js";
import type { Curves, Series } from "./figures.js";
import { alignedTo, curvesOf, echoesOf, mainPathOf } from "./paths.js";
import { OUTER_LEVEL, SYMBOL_POWER } from "./signal.js";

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
  const room = roomFor(blocks);
  const equalizer = equalizerFor(blocks.slice(skipped, skipped + TRAINING_BLOCKS), room);
  if (!equalizer) return undefined;
  const { response, filter } = equalizer;
  const output = filtered(blocks, filter, room);
  const symbols = decisionsOn(output);
  const fit = fitterTo(symbols, spur);
  const equalized = fit(output);
  const noise = equalized.noise + missedNoise(equalized);
  if (!(noise < CLOSED_EYE)) return undefined;
  const levels = histogramOf(symbols, equalized.errors);
  const main = mainPathOf(response);
  const plain = fit(filtered(blocks, alignedTo(main), room));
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
    curves: { levels, ...curvesOf(response, main) },
  };
}

function decisionsOn(values: Float64Array): Float64Array {
  const scale = Math.sqrt((SYMBOL_POWER * values.length) / dot(values, values)) / 2;
  const levels = Float64Array.from({ length: 256 }, (_, i) =>
    Math.max(-OUTER_LEVEL, Math.min(OUTER_LEVEL, 2 * i - 255)),
  );
  const symbols = new Float64Array(values.length);
  // A table, since comparisons with random symbols are slow.
  for (let n = 0; n < values.length; n++) symbols[n] = levels[(values[n]! * scale + 128) & 255]!;
  return symbols;
}

interface Fit {
  gain: number;
  offset: number;
  errors: Float64Array;
  noise: number;
}

/** What is left of some values once a gain, an offset and a tone at the spur are fitted. It overwrites them. */
function fitterTo(symbols: Float64Array, spur: number): (values: Float64Array) => Fit {
  const count = symbols.length;
  const symbolMean = meanOf(symbols);
  const symbolPower = dot(symbols, symbols) / count - symbolMean ** 2;
  // Taking the mean out of the samples took a little of the signal with it, which is now a tone.
  const toneEnergy = toneMeter(spur);
  return (values) => {
    const valueMean = meanOf(values);
    const gain = (dot(values, symbols) / count - valueMean * symbolMean) / symbolPower;
    const offset = valueMean - gain * symbolMean;
    const sum = dot(subtract(values, 1 / gain, offset, symbols), values);
    return { gain, offset, errors: values, noise: Math.max(sum - toneEnergy(values), sum * 1e-3) / count };
  };
}

function subtract(values: Float64Array, scale: number, offset: number, symbols: Float64Array): Float64Array {
  for (let n = 0; n < values.length; n++) values[n] = (values[n]! - offset) * scale - symbols[n]!;
  return values;
}

function toneMeter(frequency: number): (values: Float64Array) => number {
  const cosines = new Float64Array(HOP).map((_, n) => Math.cos(TURN * frequency * n));
  const sines = cosines.map((_, n) => Math.sin(TURN * frequency * n));
  return (values) => {
    let [re, im] = [0, 0];
    for (let start = 0; start < values.length; start += HOP) {
      const part = values.subarray(start, start + HOP);
      const [along, across, angle] = [dot(part, cosines), dot(part, sines), TURN * frequency * start];
      re += along * Math.cos(angle) - across * Math.sin(angle);
      im += along * Math.sin(angle) + across * Math.cos(angle);
    }
    return (2 * (re * re + im * im)) / values.length;
  };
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
    const bin = ((symbols[n]! + errors[n]! + HISTOGRAM_REACH) / HISTOGRAM_STEP + 0.5) >>> 0;
    if (bin < counts.length) counts[bin]!++;
  }
  const values = Array.from(counts, (count) => (100 * count) / symbols.length);
  return { from: -HISTOGRAM_REACH, step: HISTOGRAM_STEP, values };
}
