/** What each reason against a pass means for the bands. Whatever relies on them asks here. */
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Assessment, Band, Reason, ReasonCode } from "./assessment.js";
import { allBands } from "./bands.js";

/** Each takes in those before it. */
const EXTENTS = [
  /** Only the bands that carry its doubt. The others' results stand. */
  "own-bands",
  /** The bands stand, but no distance from the edge counts as verified. */
  "reach",
  /** The levels are the transmitter's, but no band's result can be relied on. */
  "results",
  /** The levels hold decibels that may not be the transmitter's. */
  "levels",
] as const;
export type Extent = (typeof EXTENTS)[number];

const SPOILS: Record<ReasonCode, Extent> = {
  violation: "own-bands",
  floor: "own-bands",
  "phase-noise": "own-bands",
  distortion: "own-bands",
  "wide-rbw": "own-bands",
  station: "own-bands",
  skirt: "own-bands",
  gap: "own-bands",
  response: "own-bands",
  estimate: "own-bands",
  "narrow-span": "own-bands",
  "both-excluded": "reach",
  // These two are faults, which an accepted reach must not quiet.
  "filter-mismatch": "reach",
  "before-filter": "reach",
  sparse: "results",
  "rbw-unknown": "results",
  "cut-short": "results",
  overload: "levels",
  detector: "levels",
  antenna: "levels",
  tuning: "levels",
  "no-signal": "levels",
  "not-covered": "levels",
};

/** The reasons that spoil this much, or more. */
export function spoilersOf({ reasons }: Pick<Assessment, "reasons">, extent: Extent): Reason[] {
  return reasons.filter(({ code }) => EXTENTS.indexOf(SPOILS[code]) >= EXTENTS.indexOf(extent));
}

export function spoilerOf(assessment: Pick<Assessment, "reasons">, extent: Extent): Reason | undefined {
  return spoilersOf(assessment, extent)[0];
}

/** The worst band whose margin is the transmitter's own, and not the instrument's limit or another's signal. */
export function worstMeasured(assessment: Pick<Assessment, "reasons" | "worstClear">): Band | null {
  const { worstClear } = assessment;
  return worstClear?.state === "fail" || !spoilerOf(assessment, "levels") ? worstClear : null;
}

export const measuredMarginDb = (assessment: Pick<Assessment, "reasons" | "worstClear">): number | null =>
  worstMeasured(assessment)?.marginDb ?? null;

/** How far from each edge every band is resolved. */
export function verifiedToHz(assessment: Assessment): number {
  if (spoilerOf(assessment, "reach")) return 0;
  const sideHz = (sign: number): number => {
    const side = assessment.bands.filter((band) => Math.sign(band.offsetMhz) === sign);
    const nearestMhz = allBands(assessment)
      .filter((band) => Math.sign(band.offsetMhz) === sign && band.state === "unresolved")
      .reduce((least, band) => Math.min(least, Math.abs(band.offsetMhz)), Infinity);
    return Math.min(side.length, Math.floor((nearestMhz * 1e6) / MASK_BANDWIDTH_HZ - 0.5)) * MASK_BANDWIDTH_HZ;
  };
  return Math.min(sideHz(-1), sideHz(1));
}
