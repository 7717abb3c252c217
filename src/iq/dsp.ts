/** General steps on samples. A complex array holds I and Q in turn. Phases are in turns, and frequencies in turns a sample. */
export const TURN = 2 * Math.PI;

/** The Kaiser window from -1 to 1, not scaled. */
export function kaiser(at: number, beta: number): number {
  const quarterSquare = (beta * beta * Math.max(0, 1 - at * at)) / 4;
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= quarterSquare / (k * k);
    sum += term;
  }
  return sum;
}

export const powerAt = (x: Float64Array, i: number): number => x[2 * i]! ** 2 + x[2 * i + 1]! ** 2;
export const phaseAt = (x: Float64Array, i: number): number => Math.atan2(x[2 * i + 1]!, x[2 * i]!) / TURN;
export const median = (values: ArrayLike<number>): number =>
  Float64Array.from(values).sort()[values.length >> 1] ?? NaN;

/** Two sums, so that each addition need not wait for the last. */
export function dot(one: Float64Array, two: Float64Array): number {
  let [even, odd] = [0, one.length % 2 ? one.at(-1)! * two.at(-1)! : 0];
  for (let i = 1; i < one.length; i += 2) {
    even += one[i - 1]! * two[i - 1]!;
    odd += one[i]! * two[i]!;
  }
  return even + odd;
}

export function meanOf(values: Float64Array): number {
  let [even, odd] = [0, values.length % 2 ? values.at(-1)! : 0];
  for (let i = 1; i < values.length; i += 2) {
    even += values[i - 1]!;
    odd += values[i]!;
  }
  return (even + odd) / values.length;
}

/** Where the parabola through three evenly spaced points peaks, in steps from the middle one. */
export function vertexOf(before: number, middle: number, after: number): number {
  const bend = before - 2 * middle + after;
  return bend < 0 ? Math.max(-1, Math.min(1, (before - after) / (2 * bend))) : 0;
}

/** Writes `x[from…to)` to the same places in `output`, turned back by a phase that rises by `step` a sample. */
export function turnBack(
  output: Float64Array,
  x: Float64Array,
  [from, to]: readonly [number, number],
  phase: number,
  step: number,
): void {
  const stepRe = Math.cos(TURN * step);
  const stepIm = -Math.sin(TURN * step);
  let re = Math.cos(TURN * phase);
  let im = -Math.sin(TURN * phase);
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const xRe = x[i]!;
    const xIm = x[i + 1]!;
    output[i] = xRe * re - xIm * im;
    output[i + 1] = xRe * im + xIm * re;
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
  }
}

/** A narrow band of a signal, moved to 0 Hz. */
export interface Band {
  values: Float64Array;
  /** Value `i` belongs to the signal's sample `first + i * hop`. */
  first: number;
  hop: number;
}

/** The band around `frequency`, through a Hann window of `overlap` hops. */
export function narrowBand(x: Float64Array, frequency: number, hop: number, overlap: number): Band {
  const length = hop * overlap;
  const taps = new Float64Array(2 * length);
  for (let n = 0; n < length; n++) taps[2 * n] = (2 * Math.sin((Math.PI * (n + 0.5)) / length) ** 2) / length;
  turnBack(taps, taps, [0, length], 0, frequency);
  const count = Math.floor((x.length / 2 - length) / hop) + 1;
  const values = new Float64Array(2 * count);
  for (let m = 0; m < count; m++) {
    let re = 0;
    let im = 0;
    for (let n = 0, i = 2 * m * hop; n < 2 * length; n += 2, i += 2) {
      const xRe = x[i]!;
      const xIm = x[i + 1]!;
      re += xRe * taps[n]! - xIm * taps[n + 1]!;
      im += xRe * taps[n + 1]! + xIm * taps[n]!;
    }
    values[2 * m] = re;
    values[2 * m + 1] = im;
  }
  turnBack(values, values, [0, count], 0, frequency * hop);
  return { values, first: (length - 1) / 2, hop };
}

/** A phase that wanders about a straight line. */
export interface Track {
  start: number;
  slope: number;
  /** The phase at any sample, its wander included. */
  at(sample: number): number;
}

/** The phase of a band's tone, less `known`, with the whole turns put back. */
export function trackOf({ values, first, hop }: Band, known: (sample: number) => number = () => 0): Track {
  const count = values.length / 2;
  const phases = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const phase = phaseAt(values, i) - known(first + i * hop);
    phases[i] = phase + Math.round((phases[i - 1] ?? phase) - phase);
  }
  const middle = (count - 1) / 2;
  const slope =
    phases.reduce((sum, phase, i) => sum + phase * (i - middle), 0) / ((hop * count * (count ** 2 - 1)) / 12);
  const at = (sample: number): number => {
    const steps = (sample - first) / hop;
    const held = Math.max(0, Math.min(count - 1, steps));
    const i = Math.min(count - 2, Math.floor(held));
    return phases[i]! + (held - i) * (phases[i + 1]! - phases[i]!) + (steps - held) * hop * slope;
  };
  return { start: meanOf(phases) - slope * (first + middle * hop), slope, at };
}
