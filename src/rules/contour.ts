/** The protected contour of 47 CFR 74.792, from the FCC's propagation curves. */
import { toDb } from "../base/decibels.js";
import { formatValue } from "../base/format.js";
import { akimaSurface, type Surface } from "./akima.js";
import { MEDIAN, TEN_PERCENT } from "./propagation-tables.js";

export const CONTOUR_RULE = "47 CFR 74.792";

export type TvBand = keyof typeof MEDIAN;

export const PROTECTED_FIELD_DBU: Record<TvBand, number> = { lowVhf: 43, highVhf: 48, uhf: 51 };

// The limits of the FCC's own program, which holds a value outside them at the nearer one.
const LOWEST_HAAT_M = 30;
const HIGHEST_HAAT_M = 1600;
const LEAST_ERP_W = 0.1;
const NEAREST_KM = 1.5;
const FARTHEST_KM = 300;
const STEP_KM = 0.5;
/** Closer in than this there is no F(50,10) curve: the signal does not fade. */
const FADING_FROM_KM = 15;

export const FARTHEST_INTERFERENCE_KM = 500;
/** At 1 km from 1 kW. */
const FREE_SPACE_DBU = 106.92;

export const KM_PER_MILE = 1.609344;
const METRES_PER_FOOT = 0.3048;

export function bandOf(channel: number): TvBand {
  if (channel <= 6) return "lowVhf";
  return channel <= 13 ? "highVhf" : "uhf";
}

/** The most that the FCC's program takes, and far more than a low power station may use. */
export function greatestErpW(channel: number): number {
  return bandOf(channel) === "uhf" ? 5500e3 : 400e3;
}

export function kmToMiles(km: number): number {
  return km / KM_PER_MILE;
}

const surfaces = new Map<string, Surface>();

function surfaceOf(table: string): Surface {
  const known = surfaces.get(table);
  if (known) return known;
  const [feet = [], ...rows] = table
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/ +/).map(Number));
  const surface = akimaSurface(
    rows.map(([miles = NaN]) => miles * KM_PER_MILE),
    feet.map((height) => height * METRES_PER_FOOT),
    rows.map((row) => row.slice(1)),
  );
  surfaces.set(table, surface);
  return surface;
}

/** F(50,90) for 1 kW. It lies as far below the median as F(50,10) lies above it: 47 CFR 73.619(b)(1). */
function reliableFieldDbu(band: TvBand, haatM: number, km: number): number {
  const medianDbu = surfaceOf(MEDIAN[band])(km, haatM);
  return km < FADING_FROM_KM ? medianDbu : 2 * medianDbu - surfaceOf(TEN_PERCENT[band])(km, haatM);
}

export const curveHeightM = (haatM: number): number => Math.min(Math.max(haatM, LOWEST_HAAT_M), HIGHEST_HAAT_M);

const toDbk = (erpW: number): number => toDb(Math.max(erpW, LEAST_ERP_W) / 1000);

/** F(50,10). Nearer than the curves begin, it is the field in free space. */
export function interferingFieldDbu(channel: number, erpW: number, haatM: number, km: number): number {
  if (km < NEAREST_KM) return toDbk(erpW) + FREE_SPACE_DBU - 2 * toDb(km);
  const curves = km < FADING_FROM_KM ? MEDIAN : TEN_PERCENT;
  return toDbk(erpW) + surfaceOf(curves[bandOf(channel)])(km, curveHeightM(haatM));
}

export interface Contour {
  fieldDbu: number;
  distanceKm: number;
}

/** With no power there is no contour, and the distance is 0. */
export function protectedContour(channel: number, erpW: number, haatM: number): Contour {
  const band = bandOf(channel);
  const fieldDbu = PROTECTED_FIELD_DBU[band];
  if (erpW <= 0) return { fieldDbu, distanceKm: 0 };
  const heightM = curveHeightM(haatM);
  const neededDbu = fieldDbu - toDbk(erpW);

  // The FCC's steps, not a root finder: they smooth over the break in the curve at 15 km.
  let insideDbu = reliableFieldDbu(band, heightM, NEAREST_KM);
  for (let km = NEAREST_KM + STEP_KM; km <= FARTHEST_KM; km += STEP_KM) {
    const hereDbu = reliableFieldDbu(band, heightM, km);
    if (hereDbu <= neededDbu) {
      return { fieldDbu, distanceKm: km - (STEP_KM * (neededDbu - hereDbu)) / (insideDbu - hereDbu) };
    }
    insideDbu = hereDbu;
  }
  throw new RangeError(`The curves give no contour for ${erpW} W at ${haatM} m.`);
}

/** Says where `protectedContour` uses another value than the one given. */
export function contourWarnings(erpW: number, haatM: number): string[] {
  const warnings: string[] = [];
  if (haatM < LOWEST_HAAT_M) warnings.push(`A HAAT under ${LOWEST_HAAT_M} m is taken as ${LOWEST_HAAT_M} m.`);
  if (haatM > HIGHEST_HAAT_M) warnings.push(`A HAAT over ${HIGHEST_HAAT_M} m is taken as ${HIGHEST_HAAT_M} m.`);
  if (erpW < LEAST_ERP_W) {
    const least = formatValue(LEAST_ERP_W, "W");
    warnings.push(`An ERP under ${least} is taken as ${least}.`);
  }
  return warnings;
}
