/** A capture's spectrum, by Welch's method. */
import { fromDb } from "../base/decibels.js";
import { fft, kaiser } from "./dsp.js";

const WIDEST_BIN_HZ = 5000;
/** Side lobes 106 dB down, for a mask that goes to 76. */
const BETA = 14;
/** The window's width at half power, in bins. */
const RBW_BINS = 2.05;
/** A stretch of bins this far under its mirror is searched for the mirror's image. */
const UNDER_MIRROR = fromDb(-15);
const IMAGE_BINS = 32;

export interface Spectrum {
  /** From the lowest frequency up, with the centre in the middle. A sine wave at full scale is 1. */
  power: Float64Array;
  binHz: number;
  rbwHz: number;
  noiseBandwidthHz: number;
  frames: number;
}

export function spectrumOf(x: Float64Array, sampleRateHz: number): Spectrum {
  const size = 2 ** Math.ceil(Math.log2(sampleRateHz / WIDEST_BIN_HZ));
  const shape = Float64Array.from({ length: size }, (_, n) => kaiser((2 * n) / size - 1, BETA));
  const frames = Math.floor(x.length / size) - 1;
  const gain = shape.reduce((sum, weight) => sum + weight);
  // The alternating sign moves 0 Hz to the middle.
  const window = shape.map((weight, n) => (n % 2 ? -weight : weight) / gain / Math.sqrt(frames));
  const [frame, bins] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const [power, withMirror] = [new Float64Array(size), new Float64Array(size)];
  for (let start = 0; start < frames * size; start += size) {
    for (let n = 0; n < size; n++) {
      frame[2 * n] = x[start + 2 * n]! * window[n]!;
      frame[2 * n + 1] = x[start + 2 * n + 1]! * window[n]!;
    }
    fft(bins, frame);
    addFrame(bins, power, withMirror);
  }
  removeImage(power, withMirror);
  const binHz = sampleRateHz / size;
  const noiseBandwidthHz = sampleRateHz * shape.reduce((sum, weight) => sum + (weight / gain) ** 2, 0);
  return { power, binHz, rbwHz: RBW_BINS * binHz, noiseBandwidthHz, frames };
}

/** `withMirror` sums each bin of the lower half times the bin opposite. */
function addFrame(bins: Float64Array, power: Float64Array, withMirror: Float64Array): void {
  const size = power.length;
  for (let k = 1; k <= size / 2; k++) {
    const re = bins[2 * k]!;
    const im = bins[2 * k + 1]!;
    power[k]! += re * re + im * im;
    if (k === size / 2) break;
    const mirrorRe = bins[2 * (size - k)]!;
    const mirrorIm = bins[2 * (size - k) + 1]!;
    power[size - k]! += mirrorRe * mirrorRe + mirrorIm * mirrorIm;
    withMirror[2 * k]! += re * mirrorRe - im * mirrorIm;
    withMirror[2 * k + 1]! += re * mirrorIm + im * mirrorRe;
  }
}

/**
 * Unequal I and Q paths copy the channel to the other side of the centre, where it would pass for an emission. The
 * copy keeps step with its mirror, as nothing that is transmitted does, so just that part is taken out.
 */
function removeImage(power: Float64Array, withMirror: Float64Array): void {
  const size = power.length;
  for (let from = 0; from < size / 2; from += IMAGE_BINS) {
    const lows = Array.from({ length: IMAGE_BINS }, (_, i) => from + i).filter((k) => k > 0);
    const sum = (of: (k: number) => number): number => lows.reduce((total, k) => total + of(k), 0);
    const [low, high] = [sum((k) => power[k]!), sum((k) => power[size - k]!)];
    const strong = Math.max(low, high);
    if (!(Math.min(low, high) < strong * UNDER_MIRROR)) continue;
    const [re, im] = [sum((k) => withMirror[2 * k]!) / strong, sum((k) => withMirror[2 * k + 1]!) / strong];
    for (const k of lows) {
      const [weak, mirror] = low < high ? [k, size - k] : [size - k, k];
      const image = 2 * (re * withMirror[2 * k]! + im * withMirror[2 * k + 1]!) - (re * re + im * im) * power[mirror]!;
      power[weak] = Math.max(power[weak]! - image, power[weak]! * 1e-9);
    }
  }
}

export function mirrored(spectrum: Spectrum): Spectrum {
  const { power } = spectrum;
  return { ...spectrum, power: power.map((_, k) => power[(power.length - k) % power.length]!) };
}
