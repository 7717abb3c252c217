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
