/** Step 5 of the verdict: whether each band, and each window on a narrow emission, meets its limit, and whose a miss is. */
import type { Span } from "../../drivers/sweeps.js";
import { fromDb, toDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz } from "../rules/channels.js";
import { type Mask, MASK_BANDWIDTH_HZ, maskLimitDb } from "../rules/masks.js";
import type { Assessment, Band, Doubt } from "./assessment.js";
import type { MeasuredBand, Measurement } from "./measure.js";
import { narrowEmissionIn } from "./narrow.js";
import { isAtPilot } from "./pilot.js";

const WIDEST_SHARP_RBW_HZ = 30e3;
/** A window can be worse than a band by 3 dB for a split, and by 3 dB more for the mask's slope. */
const MOST_WINDOW_LOSS_DB = 6;
/** A window that is worse than its bands by less than this says nothing new. */
const LEAST_WINDOW_LOSS_DB = 0.2;
/** A faint station's strongest band, which holds its pilot, over its weakest. */
const STATION_RIPPLE = 2;

export interface Neighbour {
  channel: number;
  power: number;
}

export interface Surroundings {
  measured: Measurement;
  mask: Mask;
  /** Those that may be behind a miss. */
  neighbours: readonly Neighbour[];
  excluded: readonly number[];
  doubtOfAll: Doubt | undefined;
}

/** From a frequency to a channel's nearer edge; negative inside it. */
export const outsideHz = (channel: number, hz: number): number =>
  Math.abs(hz - lowerEdgeHz(channel) - CHANNEL_WIDTH_HZ / 2) - CHANNEL_WIDTH_HZ / 2;

export const reachesInto = (channel: number, { centreHz }: { centreHz: number }): boolean =>
  outsideHz(channel, centreHz) < MASK_BANDWIDTH_HZ / 2;

/** The most that other stations may legally put in the 500 kHz around a frequency. Their masks are not known. */
export function legalSkirts(neighbours: readonly Neighbour[], hz: number): number {
  let sum = 0;
  for (const { channel, power } of neighbours)
    sum += power * fromDb(-maskLimitDb("simple", outsideHz(channel, hz) / 1e6));
  return sum;
}

/** A station too faint to show its shape still lifts all of its channel, and that may be why a band there misses. */
export function mayHoldStation({ bands, channelPower }: Measurement, channel: number, mask: Mask): boolean {
  const within = bands.filter((band) => reachesInto(channel, band));
  const lifts = within.slice(1, -1).map(({ power, floorPower, surePower }) => Math.max(surePower, power - floorPower));
  const misses = within.map(
    ({ surePower, offsetMhz }) => surePower - channelPower * fromDb(-maskLimitDb(mask, offsetMhz)),
  );
  const miss = Math.max(...misses);
  return lifts.length > 0 && miss > 0 && miss <= STATION_RIPPLE * Math.min(...lifts);
}

export function judgeBand(band: MeasuredBand, around: Surroundings): Band {
  const { measured, mask, excluded } = around;
  const attenuationDb = toDb(measured.channelPower / band.power);
  const limitDb = maskLimitDb(mask, band.offsetMhz);
  const isExcluded = excluded.length > 0 && excluded.some((channel) => reachesInto(channel, band));
  const doubt = isExcluded ? undefined : doubtOf(band, attenuationDb, limitDb, around);
  return {
    offsetMhz: band.offsetMhz,
    centreHz: band.centreHz,
    attenuationDb,
    limitDb,
    marginDb: attenuationDb - limitDb,
    state: isExcluded ? "excluded" : doubt ? "unresolved" : attenuationDb < limitDb ? "fail" : "pass",
    doubt,
    nearFloor: band.nearFloor,
    floorDb: toDb(measured.channelPower / band.floorPower),
  };
}

function doubtOf(band: MeasuredBand, attenuationDb: number, limitDb: number, around: Surroundings): Doubt | undefined {
  const { measured, neighbours, doubtOfAll } = around;
  if (band.uncorrected) return "response";
  if (band.gap || Number.isNaN(attenuationDb)) return "gap";
  if (attenuationDb >= limitDb) return undefined;
  if (doubtOfAll) return doubtOfAll;
  if (neighbours.some(({ channel }) => reachesInto(channel, band))) return "station";
  const allowed = measured.channelPower * fromDb(-limitDb);
  if (band.surePower <= allowed) return band.limitedBy;
  if (measured.rbwHz > WIDEST_SHARP_RBW_HZ) {
    const edgesHz = [
      Math.abs(band.offsetMhz) * 1e6,
      ...neighbours.map(({ channel }) => outsideHz(channel, band.centreHz)),
    ];
    if (Math.min(...edgesHz) - MASK_BANDWIDTH_HZ / 2 < 2 * measured.rbwHz) return "wide-rbw";
  }
  return band.surePower - legalSkirts(neighbours, band.centreHz) <= allowed ? "skirt" : undefined;
}

/** The windows, each centred on a narrow emission, that say something worse than the bands that they overlap. */
export function judgeWindows(bands: readonly Band[], around: Surroundings): Band[] {
  const reachDb = Math.max(0, worstOf(bands, isMeasured)?.marginDb ?? Infinity) + MOST_WINDOW_LOSS_DB;
  const windows: Band[] = [];
  for (let k = 0; k < bands.length; k++) {
    const band = bands[k] as Band;
    if (band.state === "excluded" || band.doubt === "station" || !(band.marginDb < reachDb)) continue;
    const whole = wholeWindow(bands, k, around);
    const window = isHidden(whole ?? band) ? (bareCarrier(band, around) ?? whole) : whole;
    if (window && window.centreHz - (windows.at(-1)?.centreHz ?? 0) > MASK_BANDWIDTH_HZ / 4) windows.push(window);
  }
  return windows;
}

function wholeWindow(bands: readonly Band[], k: number, around: Surroundings): Band | undefined {
  const { measured } = around;
  const band = bands[k] as Band;
  const hz = narrowEmissionIn(measured.scene.shape, band.centreHz, measured.scatter);
  if (hz === undefined) return undefined;
  const other = bands[k + Math.sign(hz - band.centreHz)];
  // With no band beside it, the window would reach into the channel or past the trace.
  if (!other || other.offsetMhz * band.offsetMhz < 0) return undefined;
  const window = judgeBand(measured.windowAt(Math.round(hz / 1e3) * 1e3), around);
  const isWorse = (than: Band): boolean =>
    window.marginDb < than.marginDb - LEAST_WINDOW_LOSS_DB || (window.state === "fail" && than.state !== "fail");
  return window.state !== "excluded" && isWorse(band) && isWorse(other) ? window : undefined;
}

/** Where the instrument hides a band, a carrier in it may still be over the limit by its own power. */
function bareCarrier({ centreHz }: Band, around: Surroundings): Band | undefined {
  const carrier = around.measured.carrierAt(centreHz);
  // A station too weak to show above the floor can still show its pilot.
  if (!carrier || Math.abs(carrier.offsetMhz) < 0.25 || isAtPilot(carrier.centreHz)) return undefined;
  const window = judgeBand(carrier, around);
  return window.state === "fail" ? window : undefined;
}

/** It misses, but the instrument's own limit could account for that. */
export const isHidden = ({ doubt }: Band): boolean =>
  doubt === "floor" || doubt === "phase-noise" || doubt === "distortion";

/** The bands, and then the windows. */
export function allBands({ bands, windows }: Pick<Assessment, "bands" | "windows">): readonly Band[] {
  return windows?.length ? [...bands, ...windows] : bands;
}

/** The bands and windows that overlap the 500 kHz at an offset. */
export function bandsAround(assessment: Pick<Assessment, "bands" | "windows">, offsetMhz: number): Band[] {
  return allBands(assessment).filter((band) => Math.abs(band.offsetMhz - offsetMhz) < MASK_BANDWIDTH_HZ / 1e6);
}

export function spanOf(bands: readonly Band[]): Span | null {
  const [first, last] = [bands[0], bands.at(-1)];
  const halfHz = MASK_BANDWIDTH_HZ / 2;
  return first && last ? { startHz: first.centreHz - halfHz, stopHz: last.centreHz + halfHz } : null;
}

/** The bands in rising frequency, with the windows in their places among them. */
export const inOrder = (assessment: Pick<Assessment, "bands" | "windows">): Band[] =>
  allBands(assessment).toSorted((a, b) => a.centreHz - b.centreHz);

export const isWindow = ({ windows = [] }: Pick<Assessment, "windows">, band: Band): boolean => windows.includes(band);

export const isJudged = ({ state }: Band): boolean => state === "pass" || state === "fail";

/** Its margin is the transmitter's, and not the instrument's limit. Only these feed warnings, trends and reports. */
export const isMeasured = ({ state, nearFloor }: Band): boolean => state === "fail" || (state === "pass" && !nearFloor);

export function worstOf(bands: readonly Band[], counts: (band: Band) => boolean): Band | null {
  let worst: Band | null = null;
  for (const band of bands) if (counts(band) && (!worst || band.marginDb < worst.marginDb)) worst = band;
  return worst;
}
