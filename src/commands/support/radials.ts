/** The table of radials that `maskwatch contour` takes. */
import { InputError } from "../../base/errors.js";
import { parseMetres } from "../../base/quantities.js";
import { aroundCircle, type Radial } from "../../rules/contour-map.js";
import { readRecords, type Row } from "./records.js";

type Key = "azimuth" | "haat" | "field";

/** One every tenth of a degree, and 360 again. */
const MOST_RADIALS = 3601;
/** The FCC's least for a HAAT: 47 CFR 73.619(b)(4). */
const USUAL_RADIALS = 8;

/** Either value may be left out on a radial, since a pattern is given on more of them than the terrain is. */
export function readRadials(path: string, haatM: number | undefined): { radials: Radial[]; warnings: string[] } {
  const records = readRecords<Key>(path, {
    columns: { azimuth: /^(az|bearing|radial|deg|angle)/, haat: /haat|^height/, field: /field|^rel|^pattern/ },
    required: ["azimuth"],
    example: "azimuth,haat,field",
  });
  if (records.rows.length > MOST_RADIALS) throw new InputError(`${path} has over ${MOST_RADIALS} radials. Give fewer.`);
  const [heightOf, fieldOf] = [heightsIn(records.heading("haat")), fieldsIn(records.heading("field"))];

  const heights = new Map<number, number>();
  const fields = new Map<number, number>();
  for (const row of records.rows) {
    const azimuthDeg = azimuthOf(row);
    const note = (values: Map<number, number>, key: Key, value: number): void => {
      if ((values.get(azimuthDeg) ?? value) !== value) row.refuse(key, `only one for the azimuth ${azimuthDeg}`);
      values.set(azimuthDeg, value);
    };
    if (row.text("haat")) note(heights, "haat", heightOf(row));
    if (row.text("field")) note(fields, "field", fieldOf(row));
  }
  if (heights.size + fields.size === 0) throw new InputError(`${path} needs a column headed haat or field, or both.`);
  if (heights.size > 0 === (haatM !== undefined)) {
    throw new InputError(
      heights.size ? `${path} gives the heights. Leave out --haat.` : `${path} gives no heights. Add --haat.`,
    );
  }

  const azimuths = [...new Set([...heights.keys(), ...fields.keys()])].sort((a, b) => a - b);
  const radials = azimuths.map((azimuthDeg) => ({
    azimuthDeg,
    haatM: haatM ?? aroundCircle([...heights], azimuthDeg),
    relativeField: fields.size ? aroundCircle([...fields], azimuthDeg) : 1,
  }));
  const { warnings } = records;
  if (fields.size === 0) warnings.push(`${path} gives no relative field, so the antenna is taken as non-directional.`);
  if (radials.length < USUAL_RADIALS)
    warnings.push(`The FCC uses at least ${USUAL_RADIALS} radials; ${path} has fewer.`);
  return { radials, warnings };
}

function azimuthOf(row: Row<Key>): number {
  const { value = NaN, unit = "" } = row.quantity("azimuth") ?? {};
  const fits = value >= 0 && value <= 360 && /^(°|deg\w*)?\s*t?$/.test(unit);
  return fits ? value % 360 : row.refuse("azimuth", "degrees from true north, 0 to 360");
}

/** Reads a column of heights, in the unit that its heading names where a cell has none. */
export function heightsIn(heading: string): (row: Row<"haat">) => number {
  const usualUnit = /\b(ft|feet)\b/.test(heading) ? "ft" : "m";
  return (row) => {
    const given = row.quantity("haat");
    const metres = given && parseMetres(`${given.value} ${given.unit || usualUnit}`);
    return metres ?? row.refuse("haat", "a height such as 300, 300 m or 984 ft");
  };
}

/** The same, for relative fields. */
export function fieldsIn(heading: string): (row: Row<"field">) => number {
  const usualUnit = /%|\bdb\b/.exec(heading.replace("percent", "%"))?.[0] ?? "";
  return (row) => {
    const { value = NaN, unit = "" } = row.quantity("field") ?? {};
    const byUnit = new Map(Object.entries({ "": value, "%": value / 100, db: 10 ** (value / 20) }));
    const field = byUnit.get(unit || usualUnit) ?? NaN;
    return field >= 0 && field <= 1 ? field : row.refuse("field", "a relative field from 0 to 1, or 70 %, or -3 dB");
  };
}
