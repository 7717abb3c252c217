/** The table of places that `maskwatch protection` takes. */
import { InputError } from "../../base/errors.js";
import { excerpt } from "../../base/text.js";
import type { Place } from "../../rules/protection.js";
import { readRecords } from "./records.js";

/** A bare number is in dBu too. */
export const DBU = /^(db[uµμ](v\/m)?)?$/i;

/** Nobody counts people to three decimals, so here either mark parts thousands. */
const WHOLE_PEOPLE = /^(\d+|[1-9]\d{0,2}([.,'\s]\d{3})+)$/;

export function readPlaces(path: string): { places: Place[]; warnings: string[] } {
  const records = readRecords(path, {
    columns: {
      place: /^(place|name|town|city|community|location|cell|site|id)\b/,
      population: /\bpop(ulation)?\b|^(people|persons|residents)/,
      desired: /^(desired|wanted|d\b(?!\s*\/\s*u))/,
      undesired: /^(un-?desired|unwanted|interfer(ing|er)|u\b)/,
    },
    required: ["population", "desired", "undesired"],
    label: "place",
    example: "place,population,desired,undesired",
  });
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
    return {
      name: excerpt(row.text("place")) || `Place ${i + 1}`,
      population: isCount ? count.value : row.refuse("population", "a number of people"),
      desiredDbu: field("desired"),
      undesiredDbu: field("undesired"),
    };
  });
  return { places, warnings: records.warnings };
}
