/** How far a band's figure may stray by chance. A TV signal is like noise, so every reading of it scatters. */
import type { Trace } from "../../drivers/contract.js";
import { fromDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Assessment, Band } from "./assessment.js";
import { PowerCurve, sweepsOver } from "./curve.js";
import { type Responses, relativeDb } from "./plot.js";

/** An uncertainty is this many standard deviations. */
const SIGMAS = 3;
const DB_PER_NEPER = 10 / Math.LN10;
/** Neighbours that differ by less than this share of what distant points do are not separate readings. */
const LEAST_FRESH_SHARE = 0.6;
/** However long it is averaged, no floor is flatter than this. */
const LEAST_SHARE = 0.03;

function pointsIn({ frequencyHz, power }: PowerCurve, lowHz: number, highHz: number): Float64Array {
  const firstFrom = (hz: number): number => {
    let [low, high] = [0, frequencyHz.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((frequencyHz[middle] as number) < hz) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return power.subarray(firstFrom(lowHz), firstFrom(highHz)).filter(Number.isFinite);
}

/** A point's variance over its mean squared, from pairs of points, so that a tilt or ripple does not count. */
function varianceAt(points: Float64Array, lag: number): number {
  let [differences, products] = [0, 0];
  for (let i = lag; i < points.length; i++) {
    const [a, b] = [points[i] as number, points[i - lag] as number];
    differences += (a - b) ** 2 / 2;
    products += a * b;
  }
  // Single readings of noise scatter by their own mean. That is the most, and the guess where there are too few.
  return Math.min(1, products > 0 ? differences / products : 1);
}

/** The scatter of a trace, learnt from the flat top of its channel. */
export class Scatter {
  readonly curve: PowerCurve;
  /** Of one point of one sweep. */
  private readonly variance: number;
  private readonly pointsPerReading: number;
  private readonly stepHz: number;
  private readonly ofChannel: number;

  constructor(
    private readonly trace: Trace,
    channel: number,
    responses: Responses = {},
  ) {
    this.curve = PowerCurve.fromDb(trace.frequencyHz, relativeDb(trace, 0, responses));
    const lowHz = lowerEdgeHz(channel);
    const [fromHz, toHz] = [lowHz + 0.7e6, lowHz + 5.3e6];
    const top = pointsIn(this.curve, fromHz, toHz);
    this.stepHz = this.curve.usualStepHz();
    const pointsPerRbw = Math.max(1, (trace.rbwHz ?? 0) / this.stepHz);
    const apart = varianceAt(top, Math.ceil(2 * pointsPerRbw));
    this.variance = apart * sweepsOver(trace, fromHz, toHz);
    this.pointsPerReading = varianceAt(top, 1) < LEAST_FRESH_SHARE * apart ? pointsPerRbw : 1;
    this.ofChannel = this.share(lowHz, lowHz + CHANNEL_WIDTH_HZ);
  }

  /** The standard deviation of the mean of a stretch of level noise, as a share of it. */
  ofLevel(centreHz: number, widthHz: number): number {
    const readings = Math.max(1, widthHz / this.stepHz / this.pointsPerReading) * sweepsOver(this.trace, centreHz);
    return Math.max(LEAST_SHARE, Math.sqrt(this.variance / readings));
  }

  /** The same of a stretch as it is, where a few strong points may outweigh the rest. */
  private share(lowHz: number, highHz: number): number {
    let [sum, squares] = [0, 0];
    for (const power of pointsIn(this.curve, lowHz, highHz)) [sum, squares] = [sum + power, squares + power * power];
    const variance = this.variance / sweepsOver(this.trace, lowHz, highHz);
    return Math.sqrt((variance / (1 + variance)) * Math.min(1, (this.pointsPerReading * squares) / sum ** 2));
  }

  /** Of the attenuation in 500 kHz. Where a floor was subtracted, its scatter stays: `floorUnderDb` is how far under it lay. */
  uncertaintyDb(centreHz: number, floorUnderDb = Infinity): number {
    const share = this.share(centreHz - MASK_BANDWIDTH_HZ / 2, centreHz + MASK_BANDWIDTH_HZ / 2);
    return SIGMAS * DB_PER_NEPER * Math.hypot(share * (1 + fromDb(-floorUnderDb)), this.ofChannel);
  }
}

/** The assessment with each band's uncertainty and source. `responses` are those that the trace was judged with. */
export function withUncertainty(trace: Trace, assessment: Assessment, responses: Responses): Assessment {
  const { bands, windows = [], worst, worstClear, floor, estimate } = assessment;
  if (!bands.length) return assessment;
  const scatter = new Scatter(trace, assessment.channel, responses);
  const source = estimate ? "before-filter" : "direct";
  const marked = new Map<Band | null, Band>();
  const mark = (band: Band): Band => {
    const floorUnderDb = floor?.known && !band.nearFloor ? band.floorDb - band.attenuationDb : undefined;
    const copy = { ...band, uncertaintyDb: scatter.uncertaintyDb(band.centreHz, floorUnderDb), source } as const;
    marked.set(band, copy);
    return copy;
  };
  const all = { bands: bands.map(mark), windows: windows.map(mark) };
  return { ...assessment, ...all, worst: marked.get(worst) ?? null, worstClear: marked.get(worstClear) ?? null };
}
