/** The frequency of the 8-VSB pilot, and how far that figure can be trusted. */
import type { Trace } from "../../drivers/contract.js";
import { fromDb } from "../base/decibels.js";
import { channelAt, lowerEdgeHz } from "../rules/channels.js";
import { PowerCurve } from "./curve.js";
import { strongestTone } from "./tone.js";
import { quantile } from "./trend.js";

const ABOVE_EDGE_HZ = 309_440.559;
/** Takes in the offsets that stations are given, and an analyzer's step. */
const MOST_OFFSET_HZ = 40e3;
/** Over the trace's median. The highest of a thousand points of noise lies about 10 dB over it. */
const LEAST_PEAK = fromDb(14);
/** Of the RBW: how far noise may pull the middle of the peak. */
const PULL = 0.1;

export interface Pilot {
  frequencyHz: number;
  /** The reference's error, half the spacing of the points and a tenth of the RBW, added outright. */
  uncertaintyHz: number;
}

export const nominalPilotHz = (channel: number): number => lowerEdgeHz(channel) + ABOVE_EDGE_HZ;

/** Whether a carrier is where some channel's pilot would be. */
export function isAtPilot(hz: number): boolean {
  const channel = channelAt(hz);
  return channel !== undefined && Math.abs(hz - nominalPilotHz(channel)) < MOST_OFFSET_HZ;
}

/** Undefined where no carrier stands out, as in ATSC 3.0. */
export function findPilot(trace: Trace, accuracyPpm: number): Pilot | undefined {
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  const tone = strongestTone(curve, curve.startHz, curve.stopHz, trace.rbwHz);
  if (!tone || !(tone.peak > LEAST_PEAK * quantile([...curve.power].filter(Number.isFinite), 0.5))) return undefined;
  const stepHz = curve.usualStepHz();
  const uncertaintyHz = (tone.hz * accuracyPpm) / 1e6 + stepHz / 2 + PULL * (trace.rbwHz ?? stepHz);
  return { frequencyHz: tone.hz, uncertaintyHz };
}
