/**
 * How much of each band may be the analyzer's own: its noise, its distortion and its phase noise. The figures give each
 * a size, and the trace caps it, since none of them can be higher than the trace is wherever it would also show.
 */
import type { LevelUnit, Trace } from "../../drivers/contract.js";
import { fromDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Figures } from "./instruments.js";

/** To dBm, in 50 ohms. */
export const TO_DBM: Partial<Record<LevelUnit, number>> = { dBm: 0, dBmV: -46.99, dBuV: -106.99 };
/** The flat part of a TV signal. */
const SIGNAL_HZ = 5.38e6;
/** The middle of a third-order product, over a flat signal of its power, and as much again for what overlaps it. */
const MIXED_PEAK = 1.5;
/** A floor this far over the instrument's specified noise is something else. */
const BEYOND_NOISE = fromDb(6);

export type LimitCause = "floor" | "phase-noise" | "distortion";

/** Each is the level of a point, as the analyzer shows it. */
export interface Limit {
  /** The floor, and phase noise that falls by 20 dB a decade. */
  specified: number;
  /** With distortion, and any skirt that the trace shows to stay level. */
  likely: number;
  /** With all the phase noise that the figure and the trace leave room for, whatever its slope. */
  most: number;
  /** The largest part of the most. */
  cause: LimitCause;
}

export interface View {
  trace: Trace;
  noiseBandwidthHz: number;
  floor: number;
  floorKnown: boolean;
  /** The level summed over the trace's width, which stands for the power at the input. */
  area: number;
  /** The part of that which is this channel's. */
  ownShare: number;
  /** By distance from the edge, in bands: the level of the quieter side. */
  quieter: readonly number[];
}

const fromCentreHz = (band: number): number => CHANNEL_WIDTH_HZ / 2 + (band + 0.5) * MASK_BANDWIDTH_HZ;

/** Against a skirt that stays at its level at 1 MHz. */
const fallingShape = (band: number): number => 1e12 / (fromCentreHz(band) ** 2 - SIGNAL_HZ ** 2 / 4);

/** Per hertz: the flat spectrum convolved three times. */
const distortionShape = (band: number): number =>
  Math.max(0, 1.5 - fromCentreHz(band) / SIGNAL_HZ) ** 2 / 2 / SIGNAL_HZ;

export function floorOnly(floor: number): Limit {
  return { specified: floor, likely: floor, most: floor, cause: "floor" };
}

/** By distance from the edge, in bands. */
export function limitsOf(figures: Figures, view: View): Limit[] {
  const { floor, area, quieter } = view;
  const level = area * fromDb(figures.phaseNoiseDbcPerHz ?? -Infinity);
  const products = distortionArea(figures, view);
  const third = quieter.reduce((most, seen, band) => Math.min(most, seen / distortionShape(band) || 0), products);
  // Two signals mix into the channels beside them, on one side only, so the trace cannot cap that.
  const mixed = (products * MIXED_PEAK * view.ownShare * Math.max(0, 1 - view.ownShare)) / SIGNAL_HZ || 0;
  const quietest = quieter.reduce((least, seen) => Math.min(least, seen), Infinity);
  const far = Math.max(floor, Math.min(quietest, floor + level));
  const noise = view.floorKnown ? floor : noiseIn(floor, level, figures, view);

  // Phase noise is alike on both sides, never rises outward, and falls by 20 dB a decade at most.
  const byFarther: number[] = [];
  for (let band = quieter.length - 1, scale = Infinity; band >= 0; band--) {
    scale = Math.min(scale, (quieter[band] as number) / fallingShape(band));
    byFarther.push(scale * fallingShape(band));
  }
  byFarther.reverse();
  let byNearer = Infinity;
  return quieter.map((seen, band): Limit => {
    byNearer = Math.min(byNearer, seen);
    const [falling, distortion] = [level * fallingShape(band), third * distortionShape(band)];
    const linear = Math.min(floor + level + falling, byFarther[band] as number, byNearer);
    const capped = Math.max(floor, Math.min(linear + distortion, byNearer));
    const [phase, mixing] = [linear - noise, distortion + mixed];
    return {
      specified: Math.min(capped, floor + falling),
      likely: Math.min(capped, far + falling + distortion) + Math.min(mixed, seen),
      most: capped + mixed,
      cause: noise >= Math.max(phase, mixing) ? "floor" : phase >= mixing ? "phase-noise" : "distortion",
    };
  });
}

/** What takes the trace's own unit to milliwatts at the mixer. NaN where that is not known. */
function toMixer({ unit, rbwHz, attenuationDb = NaN }: Trace): number {
  return fromDb((unit === null || rbwHz === null ? NaN : (TO_DBM[unit] ?? NaN)) - attenuationDb);
}

function distortionArea({ interceptDbm = Infinity }: Figures, { trace, area, noiseBandwidthHz }: View): number {
  const overIntercept = ((area / noiseBandwidthHz) * toMixer(trace)) / fromDb(interceptDbm);
  // No mixer works past its intercept, so such levels hold an offset, and say nothing of what reaches it.
  return overIntercept < 1 ? 2 * area * overIntercept ** 2 : 0;
}

/** The quietest band is noise, unless it is far over the specified noise and a level skirt would explain it. */
function noiseIn(quietest: number, levelSkirt: number, { noiseDbmPerHz = NaN }: Figures, view: View): number {
  const specified = (fromDb(noiseDbmPerHz) * view.noiseBandwidthHz) / toMixer(view.trace);
  return quietest > specified * BEYOND_NOISE && quietest < 2 * levelSkirt ? specified : quietest;
}
