import type { Trace } from "../../drivers/contract.js";
import { fromDb } from "../base/decibels.js";

const SCATTER_PAIRS = 48;
const MOST_STRETCHES = 2000;

export interface Stretch {
  /** The mean power of a point, each weighted by the width that it stands for. NaN where there is none. */
  mean: number;
  /** The width that missing points stand for. */
  missingHz: number;
  meanStepHz: number;
  widestStepHz: number;
}

/** Sorts in place, rising. For a few dozen numbers, insertion is several times quicker than `sort`. */
export function sortFew(values: number[]): number[] {
  for (let i = 1; i < values.length; i++) {
    const value = values[i] as number;
    let k = i;
    for (; k > 0 && (values[k - 1] as number) > value; k--) values[k] = values[k - 1] as number;
    values[k] = value;
  }
  return values;
}

/** How many sweeps were averaged across all of a stretch. */
export function sweepsOver({ sweeps = 1, revisits = [] }: Trace, lowHz: number, highHz = lowHz): number {
  let count = sweeps;
  for (const revisit of revisits) if (revisit.startHz <= lowHz && revisit.stopHz >= highHz) count += revisit.sweeps;
  return count;
}

/** A trace as linear power. Each point stands for the stretch half way to its neighbours. */
export class PowerCurve {
  readonly startHz: number;
  readonly stopHz: number;

  constructor(
    readonly frequencyHz: Float64Array,
    readonly power: Float64Array,
  ) {
    this.startHz = frequencyHz[0] ?? NaN;
    this.stopHz = frequencyHz[frequencyHz.length - 1] ?? NaN;
  }

  /** `power` is overwritten, and must be as long as `levelDb`. */
  static fromDb(
    frequencyHz: Float64Array,
    levelDb: Float64Array,
    power: Float64Array = new Float64Array(levelDb.length),
  ): PowerCurve {
    for (let i = 0; i < power.length; i++) power[i] = fromDb(levelDb[i] as number);
    return new PowerCurve(frequencyHz, power);
  }

  times(gain: PowerCurve): PowerCurve {
    return new PowerCurve(
      this.frequencyHz,
      this.power.map((power, i) => power * (gain.power[i] as number)),
    );
  }

  /** The median of a sample of the steps, so that a hole in the trace does not move it. */
  usualStepHz(): number {
    const hz = this.frequencyHz;
    const count = Math.min(31, hz.length - 1);
    const steps: number[] = [];
    for (let k = 0; k < count; k++) {
      const i = Math.floor(((k + 0.5) * (hz.length - 1)) / count);
      steps.push((hz[i + 1] as number) - (hz[i] as number));
    }
    return sortFew(steps)[count >> 1] ?? NaN;
  }

  /** A point that straddles either end counts in part. */
  over(lowHz: number, highHz: number): Stretch {
    const { frequencyHz: hz, power } = this;
    const last = hz.length - 1;
    let sum = 0;
    let presentHz = 0;
    let missingHz = 0;
    let widestStepHz = 0;
    const first = this.stepHolding(lowHz);
    let i = first;
    let rightHz = hz[i] as number;
    let right = power[i] as number;
    for (; i < last && rightHz < highHz; i++) {
      const leftHz = rightHz;
      const left = right;
      rightHz = hz[i + 1] as number;
      right = power[i + 1] as number;
      const stepHz = rightHz - leftHz;
      if (stepHz > widestStepHz) widestStepHz = stepHz;
      const both = left + right;
      if (leftHz >= lowHz && rightHz <= highHz && both >= 0) {
        sum += both * stepHz * 0.5;
        presentHz += stepHz;
        continue;
      }
      const middleHz = (leftHz + rightHz) / 2;
      for (let side = 0; side < 2; side++) {
        const widthHz = Math.min(highHz, side ? rightHz : middleHz) - Math.max(lowHz, side ? middleHz : leftHz);
        const value = side ? right : left;
        if (widthHz <= 0) continue;
        if (Number.isNaN(value)) {
          missingHz += widthHz;
        } else {
          sum += value * widthHz;
          presentHz += widthHz;
        }
      }
    }
    const meanStepHz = ((hz[i] as number) - (hz[first] as number)) / (i - first);
    return { mean: sum / presentHz, missingHz, meanStepHz, widestStepHz };
  }

  /** The highest point of a stretch, and the plain mean of its points. */
  peak(lowHz: number, highHz: number): { hz: number; power: number; mean: number } {
    const [first, last] = [this.stepHolding(lowHz), this.stepHolding(highHz)];
    let [at, highest, sum] = [first, 0, 0];
    for (let i = first; i <= last; i++) {
      const power = this.power[i] as number;
      sum += power;
      if (power <= highest) continue;
      highest = power;
      at = i;
    }
    return { hz: this.frequencyHz[at] as number, power: highest, mean: sum / (last - first + 1) };
  }

  /** The centre of gravity of whatever stands over a level. */
  centreAbove(level: number, lowHz: number, highHz: number): number {
    let [moment, weight] = [0, 0];
    for (let i = this.stepHolding(lowHz), last = this.stepHolding(highHz); i <= last; i++) {
      const excess = Math.max(0, (this.power[i] as number) - level) || 0;
      moment += excess * (this.frequencyHz[i] as number);
      weight += excess;
    }
    return moment / weight;
  }

  /** How far the mean of a stretch may stray by chance, as a share of it: large for few points of one sweep. */
  scatter(lowHz: number, highHz: number, rbwHz: number): number {
    let [count, sum, squares] = [0, 0, 0];
    for (let i = this.stepHolding(lowHz) + 1, end = this.stepHolding(highHz); i < end; i++) {
      const power = this.power[i] as number;
      if (Number.isNaN(power)) continue;
      count++;
      sum += power;
      squares += power * power;
    }
    // Noise scatters by its own mean at most; any more is a carrier.
    const variance = Math.min(1, (squares * count) / sum ** 2 - 1);
    return Math.sqrt(variance / Math.min(count, (highHz - lowHz) / rbwHz)) || 0;
  }

  /** How far one point strays by chance, as a share of its level: 1 in one sweep of noise. `apart` is in points. */
  pointScatter(apart: number): number {
    const pairs = Math.min(SCATTER_PAIRS, this.power.length - apart);
    let sum = 0;
    for (let k = 0; k < pairs; k++) {
      const i = Math.floor(((k + 0.5) * (this.power.length - apart)) / pairs);
      const [one, other] = [this.power[i] as number, this.power[i + apart] as number];
      sum += Math.abs(one - other) / (one + other) || 0;
    }
    return Math.min(1, (2 * sum) / pairs) || 0;
  }

  /** The mean of the quietest stretch of about this width. */
  quietest(leastWidthHz: number): number {
    const spanHz = this.stopHz - this.startHz;
    const count = Math.max(1, Math.min(MOST_STRETCHES, Math.floor(spanHz / leastWidthHz)));
    let quietest = Infinity;
    for (let k = 0; k < count; k++) {
      const { mean } = this.over(this.startHz + (k * spanHz) / count, this.startHz + ((k + 1) * spanHz) / count);
      if (mean < quietest) quietest = mean;
    }
    return quietest;
  }

  /** The last point at or below a frequency, or the first point. */
  private stepHolding(atHz: number): number {
    const hz = this.frequencyHz;
    let low = 0;
    let high = hz.length - 1;
    // Most traces are evenly spaced, and then this is the one.
    const guess = (((atHz - this.startHz) * high) / (this.stopHz - this.startHz)) | 0;
    if (guess >= 0 && guess < high && (hz[guess] as number) <= atHz && atHz < (hz[guess + 1] as number)) return guess;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((hz[middle] as number) <= atHz) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
