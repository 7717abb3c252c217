/** The signal in overlapping blocks of frequency, where filtering it and comparing it with the symbols are cheap. */
import { fft } from "./dsp.js";
import { raisedCosine, ROLL_OFF, SYMBOL_RATE_HZ } from "./signal.js";

export const SIZE = 2048;
/** In symbols, the earliest and the latest that a path may arrive: -11.9 and 35.7 µs. */
export const EARLIEST = 128;
export const LATEST = 384;
/** The symbols that each block gives. */
export const HOP = SIZE - EARLIEST - LATEST;
export const BIN_HZ = SYMBOL_RATE_HZ / SIZE;

/** A response or a block holds only the channel's bins, from its lower edge up. These are places among them. */
export const CENTRE = Math.ceil((SIZE / 4) * (1 + ROLL_OFF));
export const PILOT = CENTRE - SIZE / 4;
export const BINS = 2 * CENTRE + 1;
/** The response of a perfect path, through the transmitter's filter and ours. */
export const SHAPE = Float64Array.from({ length: BINS }, (_, i) => raisedCosine((i - CENTRE) * BIN_HZ));

const [whole, transformed] = [new Float64Array(2 * SIZE), new Float64Array(2 * SIZE)];
/** Where a bin lies in a whole transform. */
const placeOf = (bin: number): number => 2 * (bin & (SIZE - 1));

export interface Blocks {
  blocks: Float64Array[];
  /** The pilot, which is no longer in the blocks. */
  pilot: readonly [re: number, im: number];
}

/** Through the receiver's root raised cosine filter. */
export function blocksOf(values: Float64Array): Blocks {
  const root = SHAPE.map(Math.sqrt);
  const blocks = Array.from({ length: Math.floor((values.length / 2 - SIZE) / HOP) + 1 }, (_, index) => {
    fft(transformed, values.subarray(2 * index * HOP, 2 * (index * HOP + SIZE)));
    const block = new Float64Array(2 * BINS);
    for (let i = 0; i < BINS; i++) {
      const place = placeOf(i - CENTRE);
      block[2 * i] = transformed[place]! * root[i]!;
      block[2 * i + 1] = transformed[place + 1]! * root[i]!;
    }
    return block;
  });
  const takeMean = (place: number): number => {
    const mean = blocks.reduce((sum, block) => sum + block[place]!, 0) / blocks.length;
    for (const block of blocks) block[place]! -= mean;
    return mean;
  };
  return { blocks, pilot: [takeMean(2 * PILOT), takeMean(2 * PILOT + 1)] };
}

/** The real axis of the blocks through a filter, `HOP` values each. One transform does two blocks. */
export function filtered(blocks: readonly Float64Array[], filter: Float64Array): Float64Array {
  const output = new Float64Array((blocks.length + 1) * HOP);
  for (let index = 0; index < blocks.length; index += 2) {
    const one = blocks[index]!;
    const two = blocks[index + 1] ?? one;
    whole.fill(0);
    for (let i = 0; i < BINS; i++) {
      const re = filter[2 * i]! / SIZE;
      const im = filter[2 * i + 1]! / SIZE;
      const oneRe = one[2 * i]! * re - one[2 * i + 1]! * im;
      const oneIm = one[2 * i]! * im + one[2 * i + 1]! * re;
      const twoRe = two[2 * i]! * re - two[2 * i + 1]! * im;
      const twoIm = two[2 * i]! * im + two[2 * i + 1]! * re;
      // Each goes in at the opposite frequency, which makes the forward transform an inverse one.
      const opposite = placeOf(PILOT - i);
      const own = placeOf(i - PILOT);
      whole[opposite]! += oneRe - twoIm;
      whole[opposite + 1]! += oneIm + twoRe;
      whole[own]! += oneRe + twoIm;
      whole[own + 1]! += twoRe - oneIm;
    }
    fft(transformed, whole);
    for (let n = 0, at = index * HOP; n < HOP; n++, at++) {
      output[at] = transformed[2 * (LATEST + n)]!;
      output[at + HOP] = transformed[2 * (LATEST + n) + 1]!;
    }
  }
  return output.subarray(0, blocks.length * HOP);
}

/** The response that best turns `symbols`, laid out as `filtered` gives them, into the blocks: least squares in each bin. */
export function responseBetween(symbols: Float64Array, blocks: readonly Float64Array[]): Float64Array {
  const [cross, power] = [new Float64Array(2 * BINS), new Float64Array(BINS)];
  // The first and last blocks reach past the symbols.
  for (let index = 1; index + 2 < blocks.length; index += 2) {
    for (let n = 0, at = index * HOP - LATEST; n < SIZE; n++, at++) {
      whole[2 * n] = symbols[at]!;
      whole[2 * n + 1] = symbols[at + HOP]!;
    }
    fft(transformed, whole);
    const one = blocks[index]!;
    const two = blocks[index + 1]!;
    for (let i = 0; i < BINS; i++) {
      const own = placeOf(i - PILOT);
      const opposite = placeOf(PILOT - i);
      const oneRe = (transformed[own]! + transformed[opposite]!) / 2;
      const oneIm = (transformed[own + 1]! - transformed[opposite + 1]!) / 2;
      const twoRe = (transformed[own + 1]! + transformed[opposite + 1]!) / 2;
      const twoIm = (transformed[opposite]! - transformed[own]!) / 2;
      cross[2 * i]! += one[2 * i]! * oneRe + one[2 * i + 1]! * oneIm + two[2 * i]! * twoRe + two[2 * i + 1]! * twoIm;
      cross[2 * i + 1]! +=
        one[2 * i + 1]! * oneRe - one[2 * i]! * oneIm + two[2 * i + 1]! * twoRe - two[2 * i]! * twoIm;
      power[i]! += oneRe * oneRe + oneIm * oneIm + twoRe * twoRe + twoIm * twoIm;
    }
  }
  for (let i = 0; i < 2 * BINS; i++) cross[i]! /= power[i >> 1]!;
  return cross;
}

/** A response's taps, `EARLIEST` before the main path to `LATEST` after it. */
export function tapsOf(response: Float64Array): Float64Array {
  whole.fill(0);
  for (let i = 0; i < BINS; i++) {
    whole[placeOf(CENTRE - i)] = response[2 * i]! / SIZE;
    whole[placeOf(CENTRE - i) + 1] = response[2 * i + 1]! / SIZE;
  }
  fft(transformed, whole);
  const taps = new Float64Array(2 * (EARLIEST + LATEST));
  taps.set(transformed.subarray(2 * (SIZE - EARLIEST)));
  taps.set(transformed.subarray(0, 2 * LATEST), 2 * EARLIEST);
  return taps;
}

export function responseOf(taps: Float64Array): Float64Array {
  whole.fill(0);
  whole.set(taps.subarray(0, 2 * EARLIEST), 2 * (SIZE - EARLIEST));
  whole.set(taps.subarray(2 * EARLIEST));
  fft(transformed, whole);
  const response = new Float64Array(2 * BINS);
  response.set(transformed.subarray(2 * (SIZE - CENTRE)));
  response.set(transformed.subarray(0, 2 * CENTRE + 2), 2 * CENTRE);
  return response;
}
