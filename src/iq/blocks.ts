/** The signal in overlapping blocks of frequency, where filtering it and comparing it with the symbols are cheap. */
import { transformOf } from "./fft.js";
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

const ROOT_SHAPE = SHAPE.map(Math.sqrt);

const { data, forward, backward } = transformOf(SIZE);

export interface Blocks {
  blocks: Float64Array[];
  /** The pilot, which is no longer in the blocks. */
  pilot: readonly [re: number, im: number];
}

/** The channel's bins of a transform whose 0 Hz is the channel's centre. */
function takeChannel(into: Float64Array): Float64Array {
  into.set(data.subarray(2 * (SIZE - CENTRE)));
  into.set(data.subarray(0, 2 * CENTRE + 2), 2 * CENTRE);
  return into;
}

function shape(block: Float64Array): Float64Array {
  for (let i = 0, slope = 2 * (2 * PILOT + 1), last = block.length - 1; i < slope; i++) {
    block[i]! *= ROOT_SHAPE[i >> 1]!;
    block[last - i]! *= ROOT_SHAPE[i >> 1]!;
  }
  return block;
}

/** Through the receiver's root raised cosine filter. They take the place of `values`, each being shorter than a hop. */
export function blocksOf(values: Float64Array): Blocks {
  const blocks = Array.from({ length: Math.floor((values.length / 2 - SIZE) / HOP) + 1 }, (_, index) => {
    const start = 2 * index * HOP;
    data.set(values.subarray(start, start + 2 * SIZE));
    forward();
    return shape(takeChannel(values.subarray(start, start + 2 * BINS)));
  });
  const takeMean = (place: number): number => {
    const mean = blocks.reduce((sum, block) => sum + block[place]!, 0) / blocks.length;
    for (const block of blocks) block[place]! -= mean;
    return mean;
  };
  return { blocks, pilot: [takeMean(2 * PILOT), takeMean(2 * PILOT + 1)] };
}

export const roomFor = (blocks: readonly Float64Array[]): Float64Array => new Float64Array((blocks.length + 1) * HOP);

/** The real axis of the blocks through a filter, `HOP` values each. One transform does two blocks. */
export function filtered(blocks: readonly Float64Array[], filter: Float64Array, output: Float64Array): Float64Array {
  const scaled = filter.map((value) => value / SIZE);
  for (let index = 0; index < blocks.length; index += 2) {
    fold(data.fill(0), blocks[index]!, blocks[index + 1] ?? blocks[index]!, scaled, PILOT);
    backward();
    split(data.subarray(2 * LATEST), output.subarray(index * HOP), HOP);
  }
  return output.subarray(0, blocks.length * HOP);
}

/** Adds each filtered block, with its pilot at 0 Hz, to its own mirror: the first as I, and the second as Q. */
function fold(whole: Float32Array, one: Float64Array, two: Float64Array, filter: Float64Array, pilot: number): void {
  const wrap = whole.length - 1;
  for (let i = 0; i < filter.length; i += 2) {
    const re = filter[i]!;
    const im = filter[i + 1]!;
    const oneRe = one[i]! * re - one[i + 1]! * im;
    const oneIm = one[i]! * im + one[i + 1]! * re;
    const twoRe = two[i]! * re - two[i + 1]! * im;
    const twoIm = two[i]! * im + two[i + 1]! * re;
    const own = (i - 2 * pilot) & wrap;
    const opposite = (2 * pilot - i) & wrap;
    whole[own]! += oneRe - twoIm;
    whole[own + 1]! += oneIm + twoRe;
    whole[opposite]! += oneRe + twoIm;
    whole[opposite + 1]! += twoRe - oneIm;
  }
}

function split(whole: Float32Array, output: Float64Array, count: number): void {
  for (let n = 0; n < count; n++) {
    output[n] = whole[2 * n]!;
    output[n + count] = whole[2 * n + 1]!;
  }
}

function join(whole: Float32Array, symbols: Float64Array, hop: number): void {
  for (let n = 0; 2 * n < whole.length; n++) {
    whole[2 * n] = symbols[n]! / 2;
    whole[2 * n + 1] = symbols[n + hop]! / 2;
  }
}

/** The response that best turns `symbols`, laid out as `filtered` gives them, into the blocks: least squares in each bin. */
export function responseBetween(symbols: Float64Array, blocks: readonly Float64Array[]): Float64Array {
  const [cross, power] = [new Float64Array(2 * BINS), new Float64Array(BINS)];
  // The first and last blocks reach past the symbols.
  for (let index = 1; index + 2 < blocks.length; index += 2) {
    join(data, symbols.subarray(index * HOP - LATEST), HOP);
    forward();
    correlate(data, blocks[index]!, blocks[index + 1]!, cross, power);
  }
  for (let i = 0; i < cross.length; i++) cross[i]! /= power[i >> 1]!;
  return cross;
}

function correlate(
  whole: Float32Array,
  one: Float64Array,
  two: Float64Array,
  cross: Float64Array,
  power: Float64Array,
): void {
  for (let i = 0, wrap = whole.length - 1, pilot = 2 * PILOT; i < cross.length; i += 2) {
    const own = (i - pilot) & wrap;
    const opposite = (pilot - i) & wrap;
    const oneRe = whole[own]! + whole[opposite]!;
    const oneIm = whole[own + 1]! - whole[opposite + 1]!;
    const twoRe = whole[own + 1]! + whole[opposite + 1]!;
    const twoIm = whole[opposite]! - whole[own]!;
    cross[i]! += one[i]! * oneRe + one[i + 1]! * oneIm + two[i]! * twoRe + two[i + 1]! * twoIm;
    cross[i + 1]! += one[i + 1]! * oneRe - one[i]! * oneIm + two[i + 1]! * twoRe - two[i]! * twoIm;
    power[i >> 1]! += oneRe * oneRe + oneIm * oneIm + twoRe * twoRe + twoIm * twoIm;
  }
}

/** A response's taps, `EARLIEST` before the main path to `LATEST` after it. */
export function tapsOf(response: Float64Array): Float64Array {
  data.fill(0).set(response.subarray(2 * CENTRE));
  data.set(response.subarray(0, 2 * CENTRE), 2 * (SIZE - CENTRE));
  backward();
  const taps = new Float64Array(2 * (EARLIEST + LATEST));
  taps.set(data.subarray(2 * (SIZE - EARLIEST)));
  taps.set(data.subarray(0, 2 * LATEST), 2 * EARLIEST);
  return taps.map((value) => value / SIZE);
}

export function responseOf(taps: Float64Array): Float64Array {
  data.fill(0).set(taps.subarray(2 * EARLIEST));
  data.set(taps.subarray(0, 2 * EARLIEST), 2 * (SIZE - EARLIEST));
  forward();
  return takeChannel(new Float64Array(2 * BINS));
}
