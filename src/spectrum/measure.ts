/** Steps 1 to 4 of the verdict: from points to the power in the channel and in each band. */
import type { Trace } from "../../drivers/contract.js";
import { fromDb, toDb } from "../base/decibels.js";
import { InputError } from "../base/errors.js";
import { formatHz } from "../base/format.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Caveat, JudgeOptions, NoiseFloor } from "./assessment.js";
import type { Scene } from "./channel-shape.js";
import { PowerCurve, type Stretch } from "./curve.js";
import { floorOnly, type LimitCause, limitsOf } from "./instrument-limit.js";
import { figuresFor } from "./instruments.js";
import { carrierIn } from "./narrow.js";
import { correctionDb, covers, type Response } from "./response.js";

/** The noise bandwidth of a Gaussian filter over its 3 dB width. */
export const NOISE_BANDWIDTH_FACTOR = 1.0645;
export const NEAR_FLOOR = fromDb(3);
/** With this share of a band left in it, the instrument moves its figure by 1.25 dB. */
const MUCH_SHARE = 0.25;
/** The quietest band only stands in for the floor, and this much of it is put down to the transmitter's own noise. */
const OWN_NOISE_SHARE = 0.2;
const CHANCE_SIGMAS = 4;
/** Keeps the allowance for scatter under 7.5 dB. */
const MOST_SCATTER = 0.3;
/** 20 GHz either way. It bounds the work that an absurd frequency in a file can ask for. */
const MOST_BANDS_A_SIDE = 40_000;
/** Rounded frequencies must not make a spacing equal to the RBW look wider than it. */
const SPACING_TOLERANCE = 1.005;

export interface MeasuredBand {
  offsetMhz: number;
  centreHz: number;
  /** In the trace's linear unit, corrected, and less the floor where that is allowed. */
  power: number;
  /** The instrument's likely limit here. */
  floorPower: number;
  /** Much of `power` may be the instrument's. */
  nearFloor: boolean;
  /** What is left of `power` with all taken out that the instrument could account for. */
  surePower: number;
  limitedBy: LimitCause;
  gap: boolean;
  /** Outside a response that should have corrected it. */
  uncorrected: boolean;
}

export interface Measurement {
  scene: Scene;
  rbwHz: number;
  noiseBandwidthHz: number;
  channelCovered: boolean;
  /** The share of the channel for which points are missing. */
  channelGapShare: number;
  channelPower: number;
  /** The corrected power in any 6 MHz channel, from as much of it as the trace holds. */
  powerIn(channel: number): number;
  bands: MeasuredBand[];
  /** As a band, but centred anywhere outside the channel. */
  windowAt(centreHz: number): MeasuredBand;
  /** As a window on the carrier in a band, if there is one, with none of what it stands on. */
  carrierAt(centreHz: number): MeasuredBand | undefined;
  floorKnown: boolean;
  /** How far a band of noise strays by chance, as a share of it. */
  scatter: number;
  /** The widest spacing of points that exceeds the RBW, if any does. */
  sparseStepHz: number | null;
  caveats: Caveat[];
}

/** The result holds on to `scratch`, which is as long as the trace. */
export function measure(trace: Trace, options: JudgeOptions, scratch?: Float64Array): Measurement {
  const { sampleResponse, filterResponse } = options;
  const shown = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb, scratch);
  const stepHz = shown.usualStepHz();
  const rbwHz = trace.rbwHz ?? stepHz;
  const noiseBandwidthHz = trace.noiseBandwidthHz ?? NOISE_BANDWIDTH_FACTOR * rbwHz;
  const lowHz = lowerEdgeHz(options.channel);
  const highHz = lowHz + CHANNEL_WIDTH_HZ;
  const slackHz = Math.min(stepHz * SPACING_TOLERANCE, MASK_BANDWIDTH_HZ / 2);
  const channelCovered = shown.startHz <= lowHz + slackHz && shown.stopHz >= highHz - slackHz;
  requireCover("sample", sampleResponse, lowHz, highHz, slackHz);
  requireCover("filter", filterResponse, lowHz, highHz, slackHz);

  const gainOf = (sample?: Response, filter?: Response): PowerCurve =>
    PowerCurve.fromDb(trace.frequencyHz, correctionDb(trace.frequencyHz, sample, filter));
  const gain = sampleResponse || filterResponse ? gainOf(sampleResponse, filterResponse) : undefined;
  const corrected = gain ? shown.times(gain) : shown;
  const shape = filterResponse ? (sampleResponse ? shown.times(gainOf(sampleResponse)) : shown) : corrected;

  // One absent row doubles a step; it only matters where the RBW does not bridge it.
  const holeHz = Math.max(1.5 * rbwHz, 1.9 * stepHz);
  const hasGap = (stretch: Stretch): boolean => stretch.missingHz > 0 || stretch.widestStepHz > holeHz;
  const spanAt = (centreHz: number) => {
    const fromHz = centreHz - MASK_BANDWIDTH_HZ / 2;
    return { centreHz, fromHz, toHz: fromHz + MASK_BANDWIDTH_HZ, raw: shown.over(fromHz, fromHz + MASK_BANDWIDTH_HZ) };
  };
  const spans = channelCovered ? bandCentres(shown, lowHz, highHz, slackHz).map(spanAt) : [];

  let quietest = Infinity;
  let widestMeanStepHz = stepHz;
  let quietestHz = lowHz;
  for (const { raw, fromHz } of spans) {
    if (hasGap(raw)) continue;
    if (raw.mean < quietest) [quietest, quietestHz] = [raw.mean, fromHz];
    widestMeanStepHz = Math.max(widestMeanStepHz, raw.meanStepHz);
  }
  const caveats: Caveat[] = [];
  if (filterResponse) {
    const { widestStepHz } = PowerCurve.fromDb(filterResponse.frequencyHz, filterResponse.gainDb).over(lowHz, highHz);
    if (widestStepHz > MASK_BANDWIDTH_HZ) caveats.push({ code: "coarse-filter", stepHz: widestStepHz });
  }
  const knownFloor = usableFloor(options.noiseFloor, trace, quietest, caveats);
  const floor = knownFloor ?? (Number.isFinite(quietest) ? quietest : quietestStretch(shown));
  // In one sweep of few points, bands of plain noise can lie more than 3 dB over the quietest of them.
  const scatterAt = (fromHz: number): number => shape.scatter(fromHz, fromHz + MASK_BANDWIDTH_HZ, rbwHz);
  // Through a wide RBW, a skirt's slope would be taken for scatter.
  const places = rbwHz < MASK_BANDWIDTH_HZ / 4 ? [quietestHz, lowHz + 3e6] : [lowHz + 3e6];
  const scatter = Math.min(MOST_SCATTER, Math.max(...places.map(scatterAt)));
  const byChance = 1 + CHANCE_SIGMAS * scatter;
  const floorKnown = knownFloor !== undefined;
  const clearOfLimit = floorKnown ? NEAR_FLOOR : Math.max(NEAR_FLOOR, byChance / (1 - 2 * scatter));

  const offsetOf = (centreHz: number): number => centreHz - (centreHz < lowHz ? lowHz : highHz);
  const bandsOut = (centreHz: number): number => Math.floor(Math.abs(offsetOf(centreHz)) / MASK_BANDWIDTH_HZ - 0.5);
  const figures = figuresFor(trace, options.instrument);
  const quieter = new Array<number>(figures ? spans.length : 0).fill(Infinity);
  for (const { centreHz, raw } of figures ? spans : []) {
    if (!hasGap(raw)) quieter[bandsOut(centreHz)] = Math.min(quieter[bandsOut(centreHz)] as number, raw.mean);
  }
  const area = figures ? inputArea(shown) : NaN;
  const ownShare = figures ? (shown.over(lowHz, highHz).mean * CHANNEL_WIDTH_HZ) / area : NaN;
  const limits = figures && limitsOf(figures, { trace, noiseBandwidthHz, floor, floorKnown, area, ownShare, quieter });
  const plainLimit = floorOnly(floor);

  const pointsPerBand = MASK_BANDWIDTH_HZ / noiseBandwidthHz;
  const bandOf = ({ centreHz, fromHz, toHz, raw }: ReturnType<typeof spanAt>): MeasuredBand => {
    const { specified, likely, most, cause } = limits?.[bandsOut(centreHz)] ?? plainLimit;
    const mean = gain ? corrected.over(fromHz, toHz).mean : raw.mean;
    const meanGain = gain ? gain.over(fromHz, toHz).mean : 1;
    // Never more than half: a steep response can weight the noisiest points most.
    const part = (level: number): number => Math.min(level * meanGain, mean / NEAR_FLOOR);
    // Beside phase noise, taking the floor out would only make a bound jump by 3 dB from one sweep to the next.
    const subtracted = floorKnown && raw.mean >= specified * NEAR_FLOOR ? part(floor) : 0;
    const power = mean - subtracted;
    const unmeasured = (part(most - (floorKnown ? 0 : OWN_NOISE_SHARE * floor)) - subtracted) * byChance;
    return {
      offsetMhz: offsetOf(centreHz) / 1e6,
      centreHz,
      power: power * pointsPerBand,
      floorPower: likely * meanGain * pointsPerBand,
      nearFloor: raw.mean < likely * clearOfLimit || part(likely) - subtracted > MUCH_SHARE * power,
      surePower: raw.mean < most * clearOfLimit ? 0 : (power - unmeasured) * pointsPerBand,
      limitedBy: cause,
      gap: hasGap(raw),
      uncorrected:
        (gain !== undefined && gain.over(fromHz, toHz).missingHz > 0) ||
        (sampleResponse !== undefined && !covers(sampleResponse, fromHz, toHz, slackHz)) ||
        (filterResponse !== undefined && !covers(filterResponse, fromHz, toHz, slackHz)),
    };
  };

  const isSparse = trace.rbwHz !== null && widestMeanStepHz > rbwHz * SPACING_TOLERANCE;
  const carrierAt = (centreHz: number): MeasuredBand | undefined => {
    const carrier = isSparse ? undefined : carrierIn(corrected, trace, centreHz, lowHz + 3e6);
    if (!carrier) return undefined;
    const [power, floorPower] = [carrier.level * pointsPerBand, carrier.error * pointsPerBand];
    const window = bandOf(spanAt(Math.round(carrier.hz / 1e3) * 1e3));
    return { ...window, power, floorPower, surePower: power - floorPower, nearFloor: false };
  };

  const pointsPerChannel = CHANNEL_WIDTH_HZ / noiseBandwidthHz;
  const inChannel = corrected.over(lowHz, highHz);
  const holeInChannelHz = inChannel.widestStepHz > holeHz ? inChannel.widestStepHz : 0;
  return {
    scene: { shown, shape, floor, stepHz, rbwHz },
    rbwHz,
    noiseBandwidthHz,
    channelCovered,
    channelGapShare: (inChannel.missingHz + holeInChannelHz) / CHANNEL_WIDTH_HZ,
    channelPower: inChannel.mean * pointsPerChannel,
    powerIn: (channel) =>
      corrected.over(lowerEdgeHz(channel), lowerEdgeHz(channel) + CHANNEL_WIDTH_HZ).mean * pointsPerChannel,
    bands: spans.map(bandOf),
    windowAt: (centreHz) => bandOf(spanAt(centreHz)),
    carrierAt,
    floorKnown,
    scatter,
    sparseStepHz: isSparse ? widestMeanStepHz : null,
    caveats,
  };
}

/** The level summed over the trace. A station that the trace ends in reaches the input whole. */
function inputArea(curve: PowerCurve): number {
  const { startHz, stopHz } = curve;
  const ends = [startHz, stopHz - MASK_BANDWIDTH_HZ].map((hz) => curve.over(hz, hz + MASK_BANDWIDTH_HZ).mean || 0);
  return ends.reduce(
    (sum, level) => sum + level * CHANNEL_WIDTH_HZ,
    curve.over(startHz, stopHz).mean * (stopHz - startHz),
  );
}

function bandCentres(curve: PowerCurve, lowHz: number, highHz: number, slackHz: number): number[] {
  const fit = (roomHz: number): number =>
    Math.min(MOST_BANDS_A_SIDE, Math.floor((roomHz + slackHz) / MASK_BANDWIDTH_HZ));
  const centres: number[] = [];
  for (let k = fit(lowHz - curve.startHz); k > 0; k--) centres.push(lowHz - (k - 0.5) * MASK_BANDWIDTH_HZ);
  for (let k = 0, end = fit(curve.stopHz - highHz); k < end; k++) centres.push(highHz + (k + 0.5) * MASK_BANDWIDTH_HZ);
  return centres;
}

/** The floor's stand-in for a trace with no whole band in it. */
export function quietestStretch(curve: PowerCurve): number {
  return curve.quietest(100e3);
}

function requireCover(kind: string, response: Response | undefined, lowHz: number, highHz: number, slackHz: number) {
  if (!response || covers(response, lowHz, highHz, slackHz)) return;
  const range = `${formatHz(response.frequencyHz[0] ?? NaN)} to ${formatHz(response.frequencyHz.at(-1) ?? NaN)}`;
  throw new InputError(
    `The ${kind} response runs from ${range} and does not cover the channel, ${formatHz(lowHz)} to ` +
      `${formatHz(highHz)}. Use one measured across the channel and at least 6 MHz either side.`,
  );
}

function usableFloor(
  floor: NoiseFloor | undefined,
  trace: Trace,
  quietest: number,
  caveats: Caveat[],
): number | undefined {
  if (!floor) return undefined;
  let problem: string | undefined;
  if (floor.rbwHz !== undefined && !(Math.abs((trace.rbwHz ?? NaN) / floor.rbwHz - 1) < 0.02)) {
    problem = `it was measured at an RBW of ${formatHz(floor.rbwHz)}, which is not this trace's`;
  } else if (floor.attenuationDb !== undefined && floor.attenuationDb !== trace.attenuationDb) {
    problem = `it was measured with ${floor.attenuationDb} dB of attenuation, which is not this trace's`;
  } else if (Number.isFinite(quietest) && fromDb(floor.levelDb) > quietest * NEAR_FLOOR) {
    // Subtracting a floor that is too high could turn a violation into a pass.
    problem = `the trace itself goes down to ${toDb(quietest).toFixed(1)}, well under ${floor.levelDb}`;
  }
  if (problem === undefined) return fromDb(floor.levelDb);
  const message = `The noise floor was not used: ${problem}. Measure it again with the same settings.`;
  caveats.push({ code: "floor-unused", message });
  return undefined;
}
