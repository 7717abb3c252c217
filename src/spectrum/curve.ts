import { fromDb } from "../../drivers/decibels.js";

export interface Stretch {
  /** The mean power of a point, each weighted by the width that it stands for. NaN where there is none. */
  mean: number;
  /** The width that missing points stand for. */
  missingHz: number;
  meanStepHz: number;
  widestStepHz: number;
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

  static fromDb(frequencyHz: Float64Array, levelDb: Float64Array): PowerCurve {
    const power = new Float64Array(levelDb.length);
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
    const steps = new Float64Array(Math.min(31, hz.length - 1));
    for (let k = 0; k < steps.length; k++) {
      const i = Math.floor(((k + 0.5) * (hz.length - 1)) / steps.length);
      steps[k] = (hz[i + 1] as number) - (hz[i] as number);
    }
    return steps.sort()[steps.length >> 1] ?? NaN;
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
    for (; i < last && (hz[i] as number) < highHz; i++) {
      const leftHz = hz[i] as number;
      const rightHz = hz[i + 1] as number;
      const stepHz = rightHz - leftHz;
      if (stepHz > widestStepHz) widestStepHz = stepHz;
      const both = (power[i] as number) + (power[i + 1] as number);
      if (leftHz >= lowHz && rightHz <= highHz && both >= 0) {
        sum += (both * stepHz) / 2;
        presentHz += stepHz;
        continue;
      }
      const middleHz = (leftHz + rightHz) / 2;
      for (let side = 0; side < 2; side++) {
        const widthHz = Math.min(highHz, side ? rightHz : middleHz) - Math.max(lowHz, side ? middleHz : leftHz);
        const value = power[i + side] as number;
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

  /** How far the mean of a stretch may stray by chance, as a share of it: large for few points of one sweep. */
  scatter(lowHz: number, highHz: number, rbwHz: number): number {
    const points = this.power.subarray(this.stepHolding(lowHz) + 1, this.stepHolding(highHz));
    let [count, sum, squares] = [0, 0, 0];
    for (let i = 0; i < points.length; i++) {
      const power = points[i] as number;
      if (Number.isNaN(power)) continue;
      count++;
      sum += power;
      squares += power * power;
    }
    // Noise scatters by its own mean at most; any more is a carrier.
    const variance = Math.min(1, (squares * count) / sum ** 2 - 1);
    return Math.sqrt(variance / Math.min(count, (highHz - lowHz) / rbwHz)) || 0;
  }

  /** The last point at or below a frequency, or the first point. */
  private stepHolding(atHz: number): number {
    let low = 0;
    let high = this.frequencyHz.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.frequencyHz[middle] as number) <= atHz) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
