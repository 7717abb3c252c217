/** A stretch of a receiver's samples. */
export interface Capture {
  /** I and Q in turn, with full scale at 1. */
  samples: Float64Array;
  sampleRateHz: number;
  centreHz: number;
  /** Between one value of the datatype and the next; 0 for floating point. */
  step: number;
}

export const SHORTEST_S = 0.002;
/** Of the sample rate, each side of the centre. Beyond it, a receiver's own filter hides what is there. */
export const FLAT_SHARE = 0.4;

export const durationS = ({ samples, sampleRateHz }: Capture): number => samples.length / 2 / sampleRateHz;
