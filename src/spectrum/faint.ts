/**
 * Narrow emissions that stand out of the points around them, though the floor may outweigh them in 500 kHz. They fail
 * nothing. They call for a closer look, and one that arises after the filter must not be passed over by an estimate.
 */
import type { Trace } from "../../drivers/contract.js";
import type { Span } from "../../drivers/sweeps.js";
import { fromDb, toDb } from "../base/decibels.js";
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ, maskLimitDb } from "../rules/masks.js";
import type { Assessment, Band } from "./assessment.js";
import { isHidden } from "./bands.js";
import type { PowerCurve } from "./curve.js";
import type { Responses } from "./plot.js";
import { Scatter } from "./uncertainty.js";

/** Of those wider than the RBW. They are sought only in the floor, since a shoulder's own curve looks like one. */
const HALF_WIDTHS_HZ = [80e3, 200e3];
const FLANK_HZ = 300e3;
/** In standard deviations. Among a sweep's thousand points, chance gives the first now and then, and never the second. */
const SUSPECT_SIGMAS = 3;
const SURE_SIGMAS = 5.5;
/** Under this, all the sweeps that a verdict may take would not bring a carrier out. */
const HOPELESS_SIGMAS = 2;
/** A carrier's top reaches this many RBWs each way, and has about this share of its peak on average. */
const CORE_RBWS = 0.75;
const CORE_SHARE = 0.65;

interface Place {
  hz: number;
  /** Each way from there: its top, and all of it. */
  coreHz: number;
  reachHz: number;
}

export interface Faint {
  /** Centred on it, with its own power alone. */
  window: Band;
  reachHz: number;
  /** It, and the ground on both sides. */
  span: Span;
  isSure: boolean;
}

/** What it stands on. Skirts fall evenly in decibels, so this is the flanks' mean in those. */
function groundOf(curve: PowerCurve, { hz, reachHz }: Place): number {
  const [lowHz, highHz] = [hz - reachHz, hz + reachHz];
  return Math.sqrt(curve.over(lowHz - FLANK_HZ, lowHz).mean * curve.over(highHz, highHz + FLANK_HZ).mean);
}

const heightOf = (curve: PowerCurve, place: Place): number =>
  curve.over(place.hz - place.coreHz, place.hz + place.coreHz).mean / groundOf(curve, place);

function placeAt(hz: number, halfHz: number, rbwHz: number): Place {
  const coreHz = Math.max(halfHz, CORE_RBWS * rbwHz);
  return { hz, coreHz, reachHz: coreHz + rbwHz };
}

function sigmasOf(scatter: Scatter, place: Place, height = heightOf(scatter.curve, place)): number {
  const { hz, coreHz, reachHz } = place;
  const flanks = [-1, 1].map((side) => scatter.ofLevel(hz + side * (reachHz + FLANK_HZ / 2), FLANK_HZ) / 2);
  // The cube root of a mean of few readings is near enough to normal (Wilson and Hilferty).
  return (3 * (Math.cbrt(height) - 1)) / Math.hypot(scatter.ofLevel(hz, 2 * coreHz), ...flanks);
}

function plainestIn(band: Band, scatter: Scatter, rbwHz: number): (Place & { band: Band; sigmas: number }) | [] {
  let best;
  let most = SUSPECT_SIGMAS;
  for (const halfHz of isHidden(band) ? [0, ...HALF_WIDTHS_HZ] : [0]) {
    const first = placeAt(band.centreHz - MASK_BANDWIDTH_HZ / 2, halfHz, rbwHz);
    for (let fromHz = 0; fromHz < MASK_BANDWIDTH_HZ; fromHz += first.coreHz / 2) {
      const place = { ...first, hz: first.hz + fromHz };
      const sigmas = sigmasOf(scatter, place);
      if (sigmas > most) [best, most] = [{ ...place, band, sigmas }, sigmas];
    }
  }
  return best ?? [];
}

/** The plainest in each band, but for those that a plainer one beside them accounts for. */
export function faintEmissions(trace: Trace, { channel, mask, bands }: Assessment, responses: Responses): Faint[] {
  const scatter = new Scatter(trace, channel, responses);
  const { curve } = scatter;
  const [lowHz, highHz] = [lowerEdgeHz(channel), upperEdgeHz(channel)];
  const channelArea = curve.over(lowHz, highHz).mean * (highHz - lowHz);
  const found = bands
    .filter(({ state, doubt }) => state !== "excluded" && doubt !== "station")
    .flatMap((band) => plainestIn(band, scatter, trace.rbwHz ?? NaN));
  return found.flatMap((one, i) => {
    const { hz, reachHz, band, sigmas } = one;
    const isEcho = [found[i - 1], found[i + 1]].some(
      (other) => other && other.sigmas > sigmas && Math.abs(other.hz - hz) < other.reachHz + reachHz,
    );
    const ground = groundOf(curve, one);
    const over = curve.over(hz - reachHz, hz + reachHz).mean - ground;
    if (isEcho || !(over > 0)) return [];
    const centreHz = Math.round(hz / 1e3) * 1e3;
    const offsetMhz = (centreHz - (centreHz < lowHz ? lowHz : highHz)) / 1e6;
    const [attenuationDb, limitDb] = [toDb(channelArea / (over * 2 * reachHz)), maskLimitDb(mask, offsetMhz)];
    const uncertaintyDb = toDb(1 + (3 * scatter.ofLevel(hz, 2 * reachHz) * ground) / over);
    const figures = { offsetMhz, centreHz, attenuationDb, limitDb, marginDb: attenuationDb - limitDb, uncertaintyDb };
    const span = { startHz: hz - reachHz - FLANK_HZ, stopHz: hz + reachHz + FLANK_HZ };
    return { window: { ...band, ...figures }, reachHz, span, isSure: sigmas > SURE_SIGMAS };
  });
}

/** The instrument hides its band, and it may be over the limit by itself. */
export const mayFail = ({ window }: Faint): boolean =>
  isHidden(window) && window.marginDb < (window.uncertaintyDb ?? 0);

/** The hidden bands where a carrier at the limit could go unsuspected by chance, and more sweeps would mend that. */
export function unsearched(trace: Trace, { channel, bands }: Assessment, responses: Responses): Band[] {
  const scatter = new Scatter(trace, channel, responses);
  const rbwHz = trace.rbwHz ?? NaN;
  return bands.filter(isHidden).filter(({ centreHz, attenuationDb, limitDb }) => {
    const height = 1 + (CORE_SHARE * fromDb(attenuationDb - limitDb) * MASK_BANDWIDTH_HZ) / rbwHz;
    const sigmas = sigmasOf(scatter, placeAt(centreHz, 0, rbwHz), height);
    return sigmas > HOPELESS_SIGMAS && sigmas < 2 * SUSPECT_SIGMAS;
  });
}
