/**
 * Did the transmitter make an emission, or the analyzer? More attenuation leaves a real one where it was against the
 * channel, lowers the mixer's products by 1 or 2 dB for each dB, and raises whatever arises behind the attenuator.
 */
import { fromDb } from "../../base/decibels.js";

/** Enough to move distortion well past a sweep's noise, and little enough to keep the floor down. */
export const CHECK_STEP_DB = 5;
export const CLEAR_CHANGE_DB = 2;
/** A floor this many times an emission's power hides whether it is still there. */
const HIDING = 5;
const FALLEN_SHARE = 0.4;
const SLIGHT_FALL = 0.8;
const RISEN_SHARE = 2.2;

/**
 * `analyzer`: its mixer's distortion. `residual`: a signal of its own. `unsure`: the attenuation could not be raised,
 * or the floor rose over the emission.
 */
export type Origin = "transmitter" | "analyzer" | "residual" | "unsure";

/** In any linear unit that the attenuation does not change. */
export interface Level {
  power: number;
  /** The part of that which is the floor, where it can be told apart. */
  noise?: number;
}

/** `after` was read with `addedDb` more attenuation. An emission up to `allowed` is no fault. */
export function originOf(before: Level, after: Level, addedDb: number, allowed = 0): Origin {
  if (!(addedDb > 0) || Number.isNaN(before.power + after.power)) return "unsure";
  const change = after.power / before.power;
  if (change < fromDb(-CLEAR_CHANGE_DB)) return "analyzer";
  if (after.noise === undefined) return change < fromDb(CLEAR_CHANGE_DB) ? "transmitter" : "unsure";
  const [emitted, remaining] = [before.power - (before.noise ?? 0), after.power - after.noise];
  const isHidden = !(after.noise < HIDING * emitted);
  if (remaining > RISEN_SHARE * emitted && (!isHidden || remaining > after.noise)) return "residual";
  if (isHidden) return "unsure";
  if (remaining < FALLEN_SHARE * emitted) return "analyzer";
  // A little distortion is enough to tip a legal emission over its limit.
  const isTipped = remaining < Math.min(SLIGHT_FALL * emitted, allowed) && after.noise < emitted;
  return isTipped ? "analyzer" : "transmitter";
}

/** Clear of the floor, and over its limit without it. */
export function isPlainlyOver({ power, noise = 0 }: Level, allowed: number): boolean {
  return power - noise > Math.max(noise, allowed);
}

/** An unchanged excess is checked only this seldom, since an attenuator's relays wear out. */
const SWEEPS_BETWEEN_CHECKS = 30;

/** How long a check's answer stands. */
export interface Trust {
  origin: Origin;
  sweeps: number;
  sweepsLeft: number;
}

/** A fault that comes and goes in step with the check looks like the analyzer's own, so that answer earns its trust. */
export function trustIn(origin: Origin, last: Trust | undefined): Trust {
  const earned = last?.origin === origin ? 2 * last.sweeps : 1;
  const blamesAnalyzer = origin === "analyzer" || origin === "residual";
  const sweeps = Math.min(SWEEPS_BETWEEN_CHECKS, blamesAnalyzer ? earned : Infinity);
  return { origin, sweeps, sweepsLeft: sweeps };
}
