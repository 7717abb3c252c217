/** The rule binds every 500 kHz. Fixed bands can split a narrow emission, or hold it to a looser limit than its own. */
import type { Trace } from "../../drivers/contract.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import { meansOf } from "./channel-shape.js";
import { type PowerCurve, sweepsOver } from "./curve.js";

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
const BESIDE = 8;
/** Each side of a carrier, the noise is studied this far. */
const STUDY_HZ = 1e6;
const MOST_STUDIED = 100;
const WIDEST_HZ = 60e3;

export interface Carrier {
  hz: number;
  /** What it adds to the mean level of a band. */
  level: number;
  /** The most by which chance may have raised that. */
  error: number;
}

/**
 * The highest point of a band, taken for a carrier. No noise, phase noise or distortion is so narrow. `noiseHz` is the
 * middle of 4 MHz that is known to be like noise.
 */
export function carrierIn(curve: PowerCurve, trace: Trace, centreHz: number, noiseHz: number): Carrier | undefined {
  const { rbwHz } = trace;
  if (rbwHz === null || rbwHz > WIDEST_HZ) return undefined;
  const { hz } = curve.peak(centreHz - HALF_HZ, centreHz + HALF_HZ);
  const [fromHz, toHz, besideHz] = [hz - SPREAD * rbwHz, hz + SPREAD * rbwHz, BESIDE * rbwHz];
  const ground = Math.max(curve.over(fromHz - besideHz, fromHz).mean, curve.over(toHz, toHz + besideHz).mean);
  const excess = curve.over(fromHz, toHz).mean - ground;
  if (!(excess > ground / 2)) return undefined;
  // Measured, since whether neighbouring points are independent depends on how the instrument took them.
  const sweeps = sweepsOver(trace, fromHz, toHz);
  const strayIn = (lowHz: number, widthHz: number): number =>
    strayOf(curve, lowHz, lowHz + widthHz, toHz - fromHz) *
    Math.sqrt(sweepsOver(trace, lowHz, lowHz + widthHz) / sweeps);
  const beside = (strayIn(fromHz - STUDY_HZ, STUDY_HZ) + strayIn(toHz, STUDY_HZ)) / 2;
  const sigma = Math.max(beside, strayIn(noiseHz - 2e6, 4e6));
  // It is the best of thousands of places, and a few readings of noise have a long tail.
  const ofGround = (SPREAD * sweeps) / BESIDE / sweepsOver(trace, fromHz - besideHz, toHz + besideHz);
  const error = ground * (6.4 * sigma * Math.sqrt(1 + ofGround) + 20 * sigma ** 2);
  const share = (toHz - fromHz) / MASK_BANDWIDTH_HZ;
  return excess > error ? { hz, level: excess * share, error: error * share } : undefined;
}

/** The standard deviation of the mean over a width, as a share of it, from the differences of neighbours. */
function strayOf(curve: PowerCurve, lowHz: number, highHz: number, widthHz: number): number {
  const count = Math.min(MOST_STUDIED, Math.floor((highHz - lowHz) / widthHz));
  const means = meansOf(curve, lowHz, lowHz + count * widthHz, count);
  let sum = 0;
  for (let k = 1; k < means.length; k++) {
    const [one, other] = [means[k - 1] as number, means[k] as number];
    sum += Math.abs(one - other) / (one + other);
  }
  return (Math.sqrt(Math.PI) * sum) / (means.length - 1) || 0;
}
