/** From samples to one complex value a symbol: finds the pilot and the symbol clock, and resamples. */
import { fromDb } from "../base/decibels.js";
import { type Band, kaiser, median, narrowBand, powerAt, type Track, trackOf, turnBack, vertexOf } from "./dsp.js";
import { HALF_BAND_HZ, SYMBOL_RATE_HZ } from "./signal.js";
import type { Spectrum } from "./welch.js";

export const PILOT_SEARCH_HZ = 50e3;
/** Over the bins around it. A true pilot stands about 19 dB over them. */
const LEAST_PROMINENCE = fromDb(8);
/** Phases are followed in steps this long. As in a TV set, wander under about 2 kHz then does not count as noise. */
const TRACK_HOP_S = 200e-6;
/** A window of three of these passes 300 kHz each side of the upper half-power point. */
const EDGE_HOP_S = 2.2e-6;
/** A clean signal gives about 0.9, and noise 0.1. */
const LEAST_CLOCK_LINE = 0.25;
const MIX_RUN = 256;
const PHASES = 512;
const OCCUPIED_HZ = 5.8e6;
const MOST_TAPS = 48;
/** With four taps over the width of the slope, this gives 65 dB. */
const BETA = 6.2;

export interface Peak {
  /** From the capture's centre. */
  hz: number;
  prominence: number;
}

export function pilotNear({ power, binHz }: Spectrum, nominalHz: number): Peak | undefined {
  const binAt = (hz: number): number => Math.round(hz / binHz) + power.length / 2;
  const from = binAt(nominalHz - PILOT_SEARCH_HZ);
  const near = power.subarray(from, binAt(nominalHz + PILOT_SEARCH_HZ) + 1);
  const k = from + near.indexOf(Math.max(...near));
  const prominence = power[k]! / median(near);
  const beside = vertexOf(Math.log(power[k - 1]!), Math.log(power[k]!), Math.log(power[k + 1]!));
  return prominence > LEAST_PROMINENCE ? { hz: (k + beside - power.length / 2) * binHz, prominence } : undefined;
}

export interface Synchronized {
  /** One a symbol, with the channel's centre at 0 Hz. Symbol `k` lies along the axis turned back by `k` quarter turns. */
  values: Float64Array;
  /** From the capture's centre. */
  pilotHz: number;
  symbolRateHz: number;
}

/** Undefined where there is no symbol clock. It overwrites the samples. */
export function synchronize(x: Float64Array, sampleRateHz: number, pilotNearHz: number): Synchronized | undefined {
  const near = pilotNearHz / sampleRateHz;
  const pilot = trackOf(narrowBand(x, near, Math.round(TRACK_HOP_S * sampleRateHz), 2));
  const clock = clockOf(x, sampleRateHz, near + pilot.slope, pilot);
  if (!clock) return undefined;
  const symbolsPerSample = SYMBOL_RATE_HZ / sampleRateHz + clock.slope;
  const first = (Math.ceil(clock.start + MOST_TAPS * 4) - clock.start) / symbolsPerSample;
  const centrePhase = (n: number): number => near * n + pilot.at(n) + ((n - first) * symbolsPerSample) / 4;
  for (let from = 0; from < x.length / 2; from += MIX_RUN) {
    const [to, phase] = [Math.min(x.length / 2, from + MIX_RUN), centrePhase(from)];
    turnBack(x, x, [from, to], phase, (centrePhase(from + MIX_RUN) - phase) / MIX_RUN);
  }
  return {
    values: resample(x, sampleRateHz, first, 1 / symbolsPerSample),
    pilotHz: (near + pilot.slope) * sampleRateHz,
    symbolRateHz: symbolsPerSample * sampleRateHz,
  };
}

/** The upper edge of the band, squared, is a line. Its phase against the pilot's is how far the symbols run ahead. */
function clockOf(x: Float64Array, sampleRateHz: number, pilotAt: number, pilot: Track): Track | undefined {
  const edge = narrowBand(x, pilotAt + (2 * HALF_BAND_HZ) / sampleRateHz, Math.round(EDGE_HOP_S * sampleRateHz), 3);
  const squared = edge.values;
  let power = 0;
  for (let i = 0; i < squared.length; i += 2) {
    const re = squared[i]!;
    const im = squared[i + 1]!;
    power += re * re + im * im;
    squared[i] = re * re - im * im;
    squared[i + 1] = 2 * re * im;
  }
  const { values, first, hop } = narrowBand(squared, 0, Math.round((TRACK_HOP_S * sampleRateHz) / edge.hop), 2);
  const line: Band = { values, first: edge.first + first * edge.hop, hop: hop * edge.hop };
  const height = median(Array.from({ length: values.length / 2 }, (_, i) => Math.sqrt(powerAt(values, i))));
  if (!(height > (LEAST_CLOCK_LINE * power) / (squared.length / 2))) return undefined;
  return trackOf(line, (n) => 2 * (pilot.at(n) - pilot.slope * n));
}

/** The values at `first`, `first + step` and so on, by a windowed sinc. */
function resample(x: Float64Array, sampleRateHz: number, first: number, step: number): Float64Array {
  const narrowerHz = Math.min(sampleRateHz, SYMBOL_RATE_HZ);
  const slopeHz = Math.max(narrowerHz - OCCUPIED_HZ, (4 * narrowerHz) / MOST_TAPS);
  const half = 2 * Math.ceil(sampleRateHz / slopeHz);
  const length = 2 * half;
  const taps = new Float64Array((PHASES + 1) * length);
  for (let i = 0; i <= taps.length / 2; i++) {
    const away = (i % length) - half + 1 - Math.floor(i / length) / PHASES;
    const angle = (Math.PI * away * narrowerHz) / sampleRateHz;
    taps[i] = taps[taps.length - 1 - i] = (angle ? Math.sin(angle) / angle : 1) * kaiser(away / half, BETA);
  }
  const values = new Float64Array(2 * Math.floor((x.length / 2 - half - 1 - first) / step));
  for (let k = 0; 2 * k < values.length; k++) {
    const at = first + k * step;
    const whole = at | 0;
    weigh(values, 2 * k, x, 2 * (whole - half + 1), taps, (((at - whole) * PHASES + 0.5) | 0) * length, length);
  }
  return values;
}

function weigh(
  output: Float64Array,
  k: number,
  x: Float64Array,
  from: number,
  taps: Float64Array,
  first: number,
  length: number,
): void {
  let re = 0;
  let im = 0;
  for (let i = from, tap = first, end = (first + length) | 0; tap < end; i = (i + 8) | 0, tap = (tap + 4) | 0) {
    const a = taps[tap]!;
    const b = taps[(tap + 1) | 0]!;
    const c = taps[(tap + 2) | 0]!;
    const d = taps[(tap + 3) | 0]!;
    re += x[i]! * a + x[(i + 2) | 0]! * b + (x[(i + 4) | 0]! * c + x[(i + 6) | 0]! * d);
    im += x[(i + 1) | 0]! * a + x[(i + 3) | 0]! * b + (x[(i + 5) | 0]! * c + x[(i + 7) | 0]! * d);
  }
  output[k] = re;
  output[k + 1] = im;
}
