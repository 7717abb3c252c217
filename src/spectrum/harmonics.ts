/** A sweep of one harmonic, in 500 kHz bands against the channel's power. */
import type { Trace } from "../../drivers/contract.js";
import type { Span } from "../../drivers/sweeps.js";
import { fromDb, toDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { JudgeOptions } from "./assessment.js";
import { channelsIn } from "./check-file.js";
import { PowerCurve } from "./curve.js";
import { BIASED_DETECTORS } from "./judge.js";
import { NEAR_FLOOR, NOISE_BANDWIDTH_FACTOR } from "./measure.js";
import { covers, gainsAt, type Response } from "./response.js";

/** Swept on each side of the harmonic, to show the analyzer's floor at that frequency. */
const FLANK_HZ = 3e6;
/** A harmonic of a TV signal is a hump, strongest in the middle. */
const MOST_OVER_MIDDLE = fromDb(6);

export interface HarmonicOptions extends Pick<JudgeOptions, "channel" | "sampleResponse" | "filterResponse"> {
  order: number;
  /** Corrected, in the trace's unit: the assessment's. */
  channelPowerDb: number;
  /** The sample path's gain at the harmonic over its gain in the channel. It goes before the sample response. */
  relativeGainDb?: number;
}

export interface HarmonicBand {
  centreHz: number;
  /** With the floor left in, since the flanks that show it may hold some of the harmonic. */
  attenuationDb: number;
  /** How much of the reading the floor may account for. */
  floorShareDb: number;
  nearFloor: boolean;
}

export interface Harmonic {
  bands: HarmonicBand[];
  worst: HarmonicBand;
  corrected: boolean;
  /** The strongest part is not where a harmonic's would be, or is a TV station. */
  isForeign: boolean;
}

export function harmonicSpan(channel: number, order: number): Span {
  return { startHz: order * lowerEdgeHz(channel) - FLANK_HZ, stopHz: order * upperEdgeHz(channel) + FLANK_HZ };
}

function floorOf(curve: PowerCurve): number {
  const { startHz, stopHz } = curve;
  return Math.min(curve.over(startHz, startHz + FLANK_HZ).mean, curve.over(stopHz - FLANK_HZ, stopHz).mean);
}

/** The level around a frequency less the floor, which more attenuation would otherwise raise into it. */
export function levelOverFloorDb(trace: Trace, hz: number): number {
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  return toDb(Math.max(0, curve.over(hz - FLANK_HZ / 2, hz + FLANK_HZ / 2).mean - floorOf(curve)));
}

/** What to add at each frequency, or undefined where a path's gain there is not known. */
function correctionsDb(atHz: Float64Array, options: HarmonicOptions): Float64Array | undefined {
  const { channel, sampleResponse, filterResponse, relativeGainDb } = options;
  const gainsOf = (response: Response | undefined): Float64Array | undefined =>
    response && covers(response, atHz[0] ?? NaN, atHz.at(-1) ?? NaN, 0) ? gainsAt(response, atHz) : undefined;
  const centreHz = Float64Array.of(lowerEdgeHz(channel) + CHANNEL_WIDTH_HZ / 2);
  const [inChannelDb = 0] = sampleResponse ? gainsAt(sampleResponse, centreHz) : [];
  const sampleDb =
    relativeGainDb === undefined ? gainsOf(sampleResponse) : atHz.map(() => inChannelDb + relativeGainDb);
  const filterDb = filterResponse ? gainsOf(filterResponse) : atHz.map(() => 0);
  return sampleDb && filterDb?.map((db, i) => db - (sampleDb[i] as number));
}

/** Gives the reason, as a sentence, where the trace cannot be measured. */
export function measureHarmonic(trace: Trace, options: HarmonicOptions): Harmonic | string {
  const { channel, order, channelPowerDb } = options;
  const { startHz, stopHz } = harmonicSpan(channel, order);
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  if (!(curve.startHz < startHz + MASK_BANDWIDTH_HZ && curve.stopHz > stopHz - MASK_BANDWIDTH_HZ)) {
    return "The analyzer does not reach that frequency.";
  }
  if (trace.overloaded) return "The analyzer is overloaded. Raise analyzer.attenuation.";
  if (BIASED_DETECTORS.includes(trace.detector)) return "The analyzer's detector does not read average power.";
  const { missingHz, widestStepHz } = curve.over(startHz, stopHz);
  if (!trace.rbwHz || missingHz > 0 || widestStepHz > 1.5 * trace.rbwHz) return "The sweep has gaps.";

  const floor = floorOf(curve);
  const pointsPerBand = MASK_BANDWIDTH_HZ / (trace.noiseBandwidthHz ?? NOISE_BANDWIDTH_FACTOR * trace.rbwHz);
  const meanAt = (hz: number): number => curve.over(hz - MASK_BANDWIDTH_HZ / 2, hz + MASK_BANDWIDTH_HZ / 2).mean;
  const centresHz = new Float64Array((order * CHANNEL_WIDTH_HZ) / MASK_BANDWIDTH_HZ).map(
    (_, i) => startHz + FLANK_HZ + (i + 0.5) * MASK_BANDWIDTH_HZ,
  );
  const gainsDb = correctionsDb(centresHz, options);
  const bands = Array.from(centresHz, (centreHz, i) => {
    const mean = meanAt(centreHz);
    const nearFloor = mean < floor * NEAR_FLOOR;
    const attenuationDb = channelPowerDb - toDb(mean * pointsPerBand) - (gainsDb?.[i] ?? 0);
    return { centreHz, nearFloor, attenuationDb, floorShareDb: nearFloor ? Infinity : -toDb(1 - floor / mean) };
  });
  const worst = bands.reduce((a, b) => (b.attenuationDb < a.attenuationDb ? b : a));
  const isForeign =
    meanAt(worst.centreHz) > MOST_OVER_MIDDLE * meanAt((startHz + stopHz) / 2) || channelsIn(trace).length > 0;
  return { bands, worst, corrected: gainsDb !== undefined, isForeign };
}
