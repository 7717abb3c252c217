/** A signal's quality, and what it points to. None of the sums are here, so anything may load it. */
import type { Datatype } from "../../drivers/capture/datatypes.js";
import { fromDb, toDb } from "../base/decibels.js";
import { figure, formatDb, withMinus } from "../base/format.js";
import { parseQuantity } from "../base/quantities.js";

/** ATSC A/64's advice for a transmitter's output. It is no FCC rule. */
export const GOOD_SNR_DB = 27;
/** Foam line. Air line is about 0.99. */
export const USUAL_VELOCITY_FACTOR = 0.88;
export const WEAKEST_ECHO_DB = -40;
const LIGHT_M_PER_US = 299.792;
/** At this gap between the two SNRs, linear distortion is as strong as everything else. */
const TELLING_GAP_DB = 3;

export const SUSPECTS = ["nothing", "filter-or-line", "amplifier", "both", "receiver"] as const;

export interface Echo {
  /** Negative for one that comes early. */
  delayUs: number;
  /** Against the main path. */
  levelDb: number;
  /** Along the line, to a mismatch that would cause it. Null for an early one. */
  distanceM: number | null;
}

export interface Quality {
  snrDb: number;
  equalizedSnrDb: number;
  /** After equalizing, against the outermost level. */
  evmPercent: number;
  /** By the receiver's clock. */
  pilotOffsetHz: number;
  /** Against the data's power; nominally -11.3. */
  pilotLevelDb: number;
  /** Strongest first. */
  echoes: Echo[];
  velocityFactor: number;
  pointsTo: (typeof SUSPECTS)[number];
  /** That, in whole sentences. */
  finding: string;
}

/** Values at even steps. */
export interface Series {
  from: number;
  step: number;
  values: number[];
}

export type Curves = Record<"levels" | "echoes" | "amplitude" | "groupDelay", Series>;

export interface CaptureFacts {
  datatype: Datatype;
  sampleRateHz: number;
  centreHz: number;
  /** Null for a pipe. */
  recordedS: number | null;
  usedS: number;
  levelDbfs: number;
  clipped: boolean;
  swapped: boolean;
}

/** What a capture shows beyond its spectrum. */
export interface Findings {
  /** Null unless it is 8-VSB. */
  quality: Quality | null;
  curves: Curves | null;
  /** Why there is no quality. */
  noQuality: string | null;
}

export const VELOCITY_HINT = "the line's velocity factor, such as 0.88 or 99%";

export function parseVelocityFactor(text: string): number | undefined {
  const { value = NaN, unit = "?" } = parseQuantity(text) ?? {};
  const share = unit === "%" ? value / 100 : unit === "" ? value : NaN;
  return share >= 0.5 && share <= 1 ? share : undefined;
}

export const lineDistanceM = (delayUs: number, velocityFactor: number): number | null =>
  delayUs > 0 ? (velocityFactor * LIGHT_M_PER_US * delayUs) / 2 : null;

export function echoText({ delayUs, levelDb, distanceM }: Echo): string {
  const place = distanceM === null ? "early" : `late, as from ${figure(distanceM)} m along the line`;
  return `${withMinus(formatDb(levelDb))}, ${Math.abs(delayUs).toFixed(2)} µs ${place}`;
}

/** `receiverFault` says how the receiver itself spoils the figures, where it does. */
export function diagnose(
  { snrDb, equalizedSnrDb, echoes: [echo] }: Pick<Quality, "snrDb" | "equalizedSnrDb" | "echoes">,
  receiverFault?: string,
): Pick<Quality, "pointsTo" | "finding"> {
  if (receiverFault) return { pointsTo: "receiver", finding: receiverFault };
  const gapDb = equalizedSnrDb - snrDb;
  const gain = `Equalizing gains ${gapDb < TELLING_GAP_DB ? "only " : ""}${formatDb(gapDb)}`;
  // What the SNR would be with nothing but the distortion that equalizing takes out.
  const linearDb = -toDb(fromDb(-snrDb) - fromDb(-equalizedSnrDb));
  const isNoisy = equalizedSnrDb < GOOD_SNR_DB;
  const isLinear = snrDb < GOOD_SNR_DB && (gapDb >= TELLING_GAP_DB || linearDb < GOOD_SNR_DB || !isNoisy);
  const strongest = echo ? ` The strongest echo is ${echoText(echo)}.` : "";
  const linear = `Equalizing gains ${formatDb(gapDb)}, which points at the filter, the line or the precorrection.${strongest}`;
  const amplifier = "points at the amplifier or the exciter, unless the receiver's input is weak.";
  if (isLinear && isNoisy) return { pointsTo: "both", finding: `${linear} What is left after it ${amplifier}` };
  if (isLinear) return { pointsTo: "filter-or-line", finding: linear };
  if (isNoisy) return { pointsTo: "amplifier", finding: `${gain}, which ${amplifier}` };
  return {
    pointsTo: "nothing",
    finding: `Both SNRs meet the ${GOOD_SNR_DB} dB of good practice. ${gain}.${strongest}`,
  };
}
