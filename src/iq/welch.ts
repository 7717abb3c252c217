/** A capture's spectrum, by Welch's method. */
import { fromDb } from "../base/decibels.js";
import { dot, kaiser, meanOf } from "./dsp.js";
import { transformOf } from "./fft.js";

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
  const frames = Math.floor(x.length / size) - 1;
  const window = windowOf(size);
  const { data, forward } = transformOf(size);
  const [power, withMirror] = [new Float64Array(size), new Float64Array(size)];
  for (let start = 0; start < frames * size; start += size) {
    fillFrame(data, x.subarray(start, start + 2 * size), window);
    forward();
    addFrame(data, power, withMirror);
  }
  removeImage(power, withMirror);
  const binHz = sampleRateHz / size;
  const noiseBandwidthHz = sampleRateHz * dot(window, window);
  return { power: power.map((sum) => sum / frames), binHz, rbwHz: RBW_BINS * binHz, noiseBandwidthHz, frames };
}

/** Its alternating sign moves 0 Hz to the middle. */
function windowOf(size: number): Float64Array {
  const shape = new Float64Array(size).map((_, n) => kaiser((2 * n) / size - 1, BETA));
  const gain = size * meanOf(shape);
  return shape.map((weight, n) => (n % 2 ? -weight : weight) / gain);
}

function fillFrame(frame: Float32Array, x: Float64Array, window: Float64Array): void {
  for (let n = 0; n < window.length; n++) {
    const weight = window[n]!;
    frame[2 * n] = x[2 * n]! * weight;
    frame[2 * n + 1] = x[2 * n + 1]! * weight;
  }
}

/** `withMirror` sums each bin of the lower half times the bin opposite. */
function addFrame(bins: Float32Array, power: Float64Array, withMirror: Float64Array): void {
  const size = power.length;
  power[size / 2]! += bins[size]! ** 2 + bins[size + 1]! ** 2;
  for (let k = 1; 2 * k < size; k++) {
    const re = bins[2 * k]!;
    const im = bins[2 * k + 1]!;
    power[k]! += re * re + im * im;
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
