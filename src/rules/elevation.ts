/** Our field at a place, through the antenna's elevation pattern: 47 CFR 74.793(d). */
import { toDb } from "../base/decibels.js";
import { bandOf, curveHeightM, interferingFieldDbu, type TvBand } from "./contour.js";

export const ELEVATION_RULE = "47 CFR 74.793(d)";

/** The relative field at some degrees below the horizontal; undefined where the pattern does not say. */
export type ElevationPattern = (depressionDeg: number) => number | undefined;

/** OET Bulletin 69's Table 8 for digital stations, as the FCC's TVStudy 2.2 holds it. Each end holds beyond itself. */
const TABLE_8_DEG = [0.75, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10];
const TABLE_8: Record<TvBand, number[]> = {
  lowVhf: [1, 1, 0.99, 0.98, 0.97, 0.95, 0.93, 0.88, 0.82, 0.74, 0.637, 0.57, 0.48],
  highVhf: [1, 0.97, 0.94, 0.89, 0.82, 0.73, 0.65, 0.47, 0.33, 0.28, 0.28, 0.28, 0.25],
  uhf: [1, 0.88, 0.69, 0.46, 0.26, 0.235, 0.21, 0.2, 0.15, 0.15, 0.15, 0.15, 0.15],
};

/** The height for which the curves are drawn. */
const RECEIVER_M = 9.1;
/** How far an earth of 4/3 radius falls away, by the square of the distance. */
const FALL_M_PER_KM2 = 0.0588;
/** A null is never as deep on the tower as on paper, and a field of nothing has no decibels. */
const LEAST_FIELD = 0.001;

/** Straight lines between pairs of angle and field, in rising order of angle. */
export function tabulated(points: readonly (readonly [deg: number, field: number])[]): ElevationPattern {
  return (deg) => {
    const next = points.findIndex(([each]) => each >= deg);
    const [before, after] = [points[next - 1], points[next]];
    if (after?.[0] === deg) return after[1];
    return before && after && before[1] + ((after[1] - before[1]) * (deg - before[0])) / (after[0] - before[0]);
  };
}

/** For an applicant who gives no pattern: Table 8 doubled, up to 1. */
export function assumedPattern(channel: number): ElevationPattern {
  const table = tabulated(TABLE_8[bandOf(channel)].map((field, i) => [TABLE_8_DEG[i] as number, field]));
  return (deg) => Math.min(1, 2 * (table(Math.min(Math.max(deg, 0.75), 10)) ?? 1));
}

export interface Path {
  erpW: number;
  haatM: number;
  distanceKm: number;
}

export interface PathField extends Path {
  depressionDeg: number;
  relativeField: number;
  /** False where the pattern does not reach the angle, and 1 was assumed. */
  inPattern: boolean;
  /** F(50,10). */
  fieldDbu: number;
}

/** What reaches a place past the radio horizon left the antenna towards that horizon. */
function depressionDegOf({ haatM, distanceKm }: Path): number {
  const heightM = Math.max(haatM, curveHeightM(haatM)) - RECEIVER_M;
  const km = Math.min(distanceKm, Math.sqrt(heightM / FALL_M_PER_KM2));
  return (Math.atan((heightM + FALL_M_PER_KM2 * km ** 2) / (km * 1000)) * 180) / Math.PI;
}

export function fieldAt(channel: number, path: Path, pattern: ElevationPattern): PathField {
  const depressionDeg = depressionDegOf(path);
  const given = pattern(depressionDeg);
  const relativeField = Math.max(given ?? 1, LEAST_FIELD);
  const fieldDbu = interferingFieldDbu(channel, path.erpW, path.haatM, path.distanceKm) + 2 * toDb(relativeField);
  return { ...path, depressionDeg, relativeField, inPattern: given !== undefined, fieldDbu };
}
