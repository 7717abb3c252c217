/** Our antenna as `contour` and `protection` are told of it, and the field that it puts down. */
import { InputError } from "../../base/errors.js";
import { formatValue } from "../../base/format.js";
import { parseMetres, parseQuantity } from "../../base/quantities.js";
import { contourWarnings, FARTHEST_INTERFERENCE_KM, greatestErpW, KM_PER_MILE } from "../../rules/contour.js";
import {
  assumedPattern,
  ELEVATION_RULE,
  type ElevationPattern,
  fieldAt,
  type PathField,
  tabulated,
} from "../../rules/elevation.js";
import { flag } from "./flags.js";
import { fieldsIn } from "./radials.js";
import { readRecords } from "./records.js";

export const heightFlag = flag(parseMetres, "a height such as 300m or 984ft (a bare number is in metres)");

export function requireCurvesErp(channel: number, erpW: number): void {
  if (erpW <= greatestErpW(channel)) return;
  const most = formatValue(greatestErpW(channel), "W");
  throw new InputError(`The FCC's curves take at most ${most} on channel ${channel}. Check the unit of --erp.`);
}

export const A_DISTANCE = `a distance of up to ${FARTHEST_INTERFERENCE_KM} km, such as 40km or 25mi`;

/** A bare number is in kilometres. */
export function parseDistanceKm(text: string): number | undefined {
  const { value = NaN, unit = "" } = parseQuantity(text) ?? {};
  const inMiles = /^mi(les?)?$/i.test(unit) ? value * KM_PER_MILE : undefined;
  const km = /^(km|kilomet(re|er)s?)?$/i.test(unit) ? value : (inMiles ?? (parseMetres(text) ?? NaN) / 1000);
  return km > 0 && km <= FARTHEST_INTERFERENCE_KM ? km : undefined;
}

function readPattern(path: string): { pattern: ElevationPattern; warnings: string[] } {
  const records = readRecords(path, {
    columns: { angle: /^(dep|angle|deg|el\b|elev|vert)(?!.*(field|pattern))/, field: /field|^rel|pattern|gain|\bdb\b/ },
    required: ["angle", "field"],
    example: "depression,field",
  });
  const fieldOf = fieldsIn(records.heading("field"));
  const fields = new Map<number, number>();
  for (const row of records.rows) {
    const { value: deg = NaN, unit = "" } = row.quantity("angle") ?? {};
    if (!(Math.abs(deg) <= 90 && /^(°|deg\w*)?$/.test(unit)))
      row.refuse("angle", "degrees below the horizontal, -90 to 90");
    if ((fields.get(deg) ?? fieldOf(row)) !== fieldOf(row)) row.refuse("field", `only one for the angle ${deg}`);
    fields.set(deg, fieldOf(row));
  }
  const points = [...fields].sort(([a], [b]) => a - b);
  const { warnings } = records;
  // Makers differ on which way is down, but tabulate more of what is below the horizontal than of what is above.
  const lean = (points[0]?.[0] ?? 0) + (points.at(-1)?.[0] ?? 0);
  const heading = records.heading("angle");
  const isSaid = /dep|below/.test(heading);
  if (lean === 0 && !isSaid) {
    throw new InputError(
      `${path} does not say which way is down. Head its angles "depression", positive below the horizontal.`,
    );
  }
  const isUpward = lean < 0 && !isSaid;
  if (isUpward) warnings.push(`The negative angles in ${path} were taken as below the horizontal.`);
  if (points.every(([, field]) => field < 0.95)) {
    warnings.push(`The relative field in ${path} never nears 1. Check that --erp is the ERP where it would be 1.`);
  }
  return {
    pattern: tabulated(isUpward ? points.map(([deg, field]) => [-deg, field] as const).reverse() : points),
    warnings,
  };
}

export interface Antenna {
  /** `haatM` is that towards the place, where it has its own. */
  fieldAt(distanceKm: number, haatM?: number): PathField;
  /** Of the fields worked out so far. The first says which pattern was used. */
  warnings(): string[];
}

export function antennaOf(channel: number, erpW: number, usualHaatM?: number, patternPath?: string): Antenna {
  requireCurvesErp(channel, erpW);
  const own = patternPath === undefined ? undefined : readPattern(patternPath);
  const pattern = own?.pattern ?? assumedPattern(channel);
  const source = own
    ? `the elevation pattern in ${patternPath}`
    : "OET Bulletin 69's Table 8, doubled up to 1, since no --elevation-pattern was given";
  const warnings = new Set([
    `Our field is F(50,10) for ${formatValue(erpW, "W")}, through ${source} (${ELEVATION_RULE}).`,
    ...(own?.warnings ?? []),
  ]);
  return {
    fieldAt(distanceKm, haatM = usualHaatM) {
      if (haatM === undefined) throw new InputError("Give the height above average terrain, such as --haat 300m.");
      const field = fieldAt(channel, { erpW, haatM, distanceKm }, pattern);
      for (const warning of contourWarnings(erpW, haatM)) warnings.add(warning);
      if (!field.inPattern)
        warnings.add("Where the pattern does not reach a place's angle, a relative field of 1 is assumed.");
      return field;
    },
    warnings: () => [...warnings],
  };
}
