/** The table of places that `maskwatch protection` takes. */
import { InputError } from "../../base/errors.js";
import { excerpt } from "../../base/text.js";
import type { Place } from "../../rules/protection.js";
import { A_DISTANCE, type Antenna, parseDistanceKm } from "./antenna.js";
import { heightsIn } from "./radials.js";
import { readRecords } from "./records.js";

/** A bare number is in dBu too. */
export const DBU = /^(db[uµμ](v\/m)?)?$/i;

/** Nobody counts people to three decimals, so here either mark parts thousands. */
const WHOLE_PEOPLE = /^(\d+|[1-9]\d{0,2}([.,'\s]\d{3})+)$/;

const PEOPLE = {
  place: /^(place|name|town|city|community|location|cell|site|id)\b/,
  population: /\bpop(ulation)?\b|^(people|persons|residents)/,
  desired: /^(desired|wanted|d\b(?!\s*\/\s*u))/,
};
const UNDESIRED = /^(un-?desired|unwanted|interfer(ing|er)|u\b)/;

type Key = keyof typeof PEOPLE | "undesired" | "distance" | "haat";

/** With an antenna, each place gives its distance in place of our field. */
export function readPlaces(path: string, antenna?: Antenna): { places: Place[]; warnings: string[] } {
  const ours = antenna ? "distance" : "undesired";
  const more: Record<string, RegExp> = antenna
    ? { distance: /^(dist|range|km\b|mi(les)?\b)/, haat: /haat/ }
    : { undesired: UNDESIRED };
  const records = readRecords<Key>(path, {
    columns: { ...PEOPLE, ...more } as Record<Key, RegExp>,
    required: ["population", "desired", ours],
    label: "place",
    example: `place,population,desired,${ours}${antenna ? "" : " (or with distance for undesired, and --erp)"}`,
  });
  const distanceUnit = /\b(mi|miles|m|met(?:re|er)s|ft|feet)\b/.exec(records.heading("distance"))?.[0] ?? "km";
  const heightOf = heightsIn(records.heading("haat"));
  for (const key of ["desired", "undesired"] as const) {
    if (/dbm|(?<!db\s?)[muµμ]v\s?\/\s?m/.test(records.heading(key))) {
      throw new InputError(`${path}: the column "${excerpt(records.heading(key))}" is not in dBu. Convert it to dBu.`);
    }
  }
  // A spreadsheet's last row would count everyone twice.
  const rows = records.rows.filter((row) => !/^((grand|sub) ?)?(totals?|sum):?$/i.test(row.text("place")));
  const allWhole = rows.every((row) => WHOLE_PEOPLE.test(row.text("population")));
  const places = rows.map((row, i): Place => {
    const field = (key: "desired" | "undesired"): number => {
      const given = row.quantity(key);
      return given && DBU.test(given.unit) ? given.value : row.refuse(key, "a field strength in dBu");
    };
    const count = allWhole
      ? { value: Number(row.text("population").replace(/\D/g, "")), unit: "" }
      : row.quantity("population");
    const isCount = count?.unit === "" && count.value >= 0 && count.value < 1e10;
    const far = row.quantity("distance");
    const worked = antenna?.fieldAt(
      (far && parseDistanceKm(`${far.value} ${far.unit || distanceUnit}`)) ?? row.refuse("distance", A_DISTANCE),
      row.text("haat") ? heightOf(row) : undefined,
    );
    return {
      name: excerpt(row.text("place")) || `Place ${i + 1}`,
      population: isCount ? count.value : row.refuse("population", "a number of people"),
      desiredDbu: field("desired"),
      undesiredDbu: worked?.fieldDbu ?? field("undesired"),
      ...(worked && { path: worked }),
    };
  });
  return { places, warnings: records.warnings };
}
