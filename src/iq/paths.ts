/** What a channel's response shows: its main path, its echoes, and its amplitude and delay. */
import { fromDb, toDb } from "../base/decibels.js";
import { BIN_HZ, BINS, CENTRE, EARLIEST, PILOT, SHAPE, SIZE, tapsOf } from "./blocks.js";
import { median, phaseAt, powerAt, TURN, turnBack, vertexOf } from "./dsp.js";
import { type Series, WEAKEST_ECHO_DB } from "./figures.js";
import { SYMBOL_US } from "./signal.js";

const MOST_PATHS = 16;
/** Over the median of the taps. The highest of them that is only noise lies about 9 dB over it. */
const CLEAR_OF_NOISE = fromDb(14);
/** In symbols. Nearer paths than this merge, and show as a tilt. */
const NEAREST = 2.5;
const BINS_A_POINT = 10;
const WINDOW = Float64Array.from({ length: BINS }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / BINS) ** 2);
const WINDOW_GAIN = WINDOW.reduce((sum, weight, i) => sum + weight * SHAPE[i]!, 0);

export interface Path {
  /** In symbols. */
  delay: number;
  re: number;
  im: number;
}

const gainOf = ({ re, im }: Path): number => re * re + im * im;
const windowed = (response: Float64Array): Float64Array => response.map((value, i) => value * WINDOW[i >> 1]!);

/** `response` with a delay and a phase, which is that at the channel's centre, taken out. */
function advanced(response: Float64Array, delay: number, phase = 0): Float64Array {
  const output = new Float64Array(2 * BINS);
  turnBack(output, response, [0, BINS], phase + (CENTRE * delay) / SIZE, -delay / SIZE);
  return output;
}

const FLAT = Float64Array.from({ length: 2 * BINS }, (_, i) => 1 - (i % 2));

/** The filter that takes out only a path's delay and phase. */
export const alignedTo = ({ delay, re, im }: Path): Float64Array => advanced(FLAT, delay, Math.atan2(im, re) / TURN);

function envelopeOf(response: Float64Array): Float64Array {
  const taps = tapsOf(response);
  return new Float64Array(taps.length / 2).map((_, i) => powerAt(taps, i) * (SIZE / WINDOW_GAIN) ** 2 + 1e-300);
}

/** The peak of the envelope, to a hundredth of a symbol. `gain` is what a path of 1 would sum to. */
function strongestIn(response: Float64Array, gain: number): Path {
  const pathAt = (delay: number): Path => {
    const turned = advanced(response, delay);
    const path = { delay, re: 0, im: 0 };
    for (let i = 0; i < BINS; i++) {
      path.re += turned[2 * i]! / gain;
      path.im += turned[2 * i + 1]! / gain;
    }
    return path;
  };
  const envelope = envelopeOf(response);
  let delay = envelope.indexOf(Math.max(...envelope)) - EARLIEST;
  for (const step of [0.5, 0.05]) {
    delay += step * vertexOf(gainOf(pathAt(delay - step)), gainOf(pathAt(delay)), gainOf(pathAt(delay + step)));
  }
  return pathAt(delay);
}

export const mainPathOf = (response: Float64Array): Path => strongestIn(response, SIZE / 2);

/** Strongest first. Each path is taken out before the next is sought, so that its side lobes are not found. */
export function echoesOf(response: Float64Array): { delayUs: number; levelDb: number }[] {
  const left = windowed(response);
  const floor = median(envelopeOf(left)) * CLEAR_OF_NOISE;
  const paths: Path[] = [];
  for (let round = 0; round < MOST_PATHS; round++) {
    const path = strongestIn(left, WINDOW_GAIN);
    if (paths[0] && gainOf(path) < Math.max(floor, gainOf(paths[0]) * fromDb(WEAKEST_ECHO_DB))) break;
    if (paths.every(({ delay }) => Math.abs(delay - path.delay) > NEAREST)) paths.push(path);
    const opposite = alignedTo(path);
    for (let i = 0; i < BINS; i++) {
      const size = Math.sqrt(gainOf(path)) * WINDOW[i]! * SHAPE[i]!;
      left[2 * i]! -= size * opposite[2 * i]!;
      left[2 * i + 1]! += size * opposite[2 * i + 1]!;
    }
  }
  const [main, ...echoes] = paths as [Path, ...Path[]];
  return echoes.map((echo) => ({
    delayUs: (echo.delay - main.delay) * SYMBOL_US,
    levelDb: toDb(gainOf(echo) / gainOf(main)),
  }));
}

export function curvesOf(response: Float64Array, main: Path): Record<"echoes" | "amplitude" | "groupDelay", Series> {
  const aligned = advanced(response, main.delay);
  const envelope = envelopeOf(windowed(aligned));
  // Between the half-power points. Further out there is too little signal.
  const points = Math.floor(SIZE / 2 / BINS_A_POINT);
  const first = PILOT + ((SIZE / 2) % BINS_A_POINT) / 2;
  const sums = new Float64Array(2 * points);
  for (let i = 0; i < points * BINS_A_POINT; i++) {
    const [bin, point] = [first + i, Math.floor(i / BINS_A_POINT)];
    sums[2 * point]! += aligned[2 * bin]! / SHAPE[bin]!;
    sums[2 * point + 1]! += aligned[2 * bin + 1]! / SHAPE[bin]!;
  }
  const amplitudesDb = Array.from({ length: points }, (_, i) => toDb(powerAt(sums, i)));
  const usualDb = median(amplitudesDb);
  const delaysNs = Array.from({ length: points - 1 }, (_, i) => {
    const turns = phaseAt(sums, i) - phaseAt(sums, i + 1);
    return ((turns - Math.round(turns)) * 1e9) / (BINS_A_POINT * BIN_HZ);
  });
  const step = (BINS_A_POINT * BIN_HZ) / 1e6;
  const from = ((first - CENTRE + (BINS_A_POINT - 1) / 2) * BIN_HZ) / 1e6;
  const echoesDb = Array.from(envelope, (power) => toDb(power / envelope[EARLIEST]!));
  return {
    echoes: { from: -EARLIEST * SYMBOL_US, step: SYMBOL_US, values: echoesDb },
    amplitude: { from, step, values: amplitudesDb.map((db) => db - usualDb) },
    groupDelay: { from: from + step / 2, step, values: delaysNs },
  };
}
