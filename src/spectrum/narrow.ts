/** The rule binds every 500 kHz. Fixed bands can split a narrow emission, or hold it to a looser limit than its own. */
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { PowerCurve } from "./curve.js";

const HALF_HZ = MASK_BANDWIDTH_HZ / 2;
/** Each way from its centre. The rest of the window shows what it stands on. */
const CORE_HZ = 150e3;
/** Over its band's mean. A plain skirt seldom gets there, so most bands are looked at no further. */
const LEAST_PEAK = 2.5;
/** The core over its flanks. Below this the emission is under a quarter of the window, and a split costs 0.5 dB. */
const LEAST_CORE = 1.5;
const CHANCE_SIGMAS = 8;

/** The centre of a narrow emission in the band around `centreHz`. `scatter` is that of a band of noise. */
export function narrowEmissionIn(curve: PowerCurve, centreHz: number, scatter: number): number | undefined {
  const peak = curve.peak(centreHz - HALF_HZ, centreHz + HALF_HZ);
  if (!(peak.power > LEAST_PEAK * peak.mean)) return undefined;
  // A modulated emission has no one peak, so take the middle of its top.
  const hz = curve.centreAbove(peak.power / 4, peak.hz - CORE_HZ, peak.hz + CORE_HZ);
  const [below, above] = [curve.over(hz - HALF_HZ, hz - CORE_HZ).mean, curve.over(hz + CORE_HZ, hz + HALF_HZ).mean];
  const needed = Math.sqrt(below * above) * Math.max(LEAST_CORE, 1 + CHANCE_SIGMAS * scatter);
  return curve.over(hz - CORE_HZ, hz + CORE_HZ).mean > needed ? hz : undefined;
}

/** In widths of the filter: how far a carrier spreads each way, and how much beyond that shows what it stands on. */
const SPREAD = 1.5;
const BESIDE = 4;
const WIDEST_HZ = 60e3;

export interface Carrier {
  hz: number;
  /** What it adds to the mean level of a band. */
  level: number;
  /** The most by which chance may have raised that. */
  error: number;
}

/** The highest point of a band, taken for a carrier. No noise, phase noise or distortion is so narrow. */
export function carrierIn(curve: PowerCurve, centreHz: number, widthHz: number, scatter: number): Carrier | undefined {
  if (widthHz > WIDEST_HZ) return undefined;
  const { hz } = curve.peak(centreHz - HALF_HZ, centreHz + HALF_HZ);
  const [fromHz, toHz, besideHz] = [hz - SPREAD * widthHz, hz + SPREAD * widthHz, BESIDE * widthHz];
  const ground = Math.max(curve.over(fromHz - besideHz, fromHz).mean, curve.over(toHz, toHz + besideHz).mean);
  const share = (toHz - fromHz) / MASK_BANDWIDTH_HZ;
  const sigma = scatter * Math.sqrt(share);
  // The second term is for the long tail of a few readings of noise.
  const error = ground * (5 * sigma + 40 * sigma ** 2);
  const level = (curve.over(fromHz, toHz).mean - ground) * share;
  return level > error ? { hz, level, error } : undefined;
}
