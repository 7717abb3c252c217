/** Tables whose commas do two jobs, written again so that each cell is one number. */
import { InputError } from "../../base/errors.js";
import { Table } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import type { ReadOptions } from "./format.js";
import { headingsOf } from "./layout.js";

/** The tinySA puts a comma after the frequency and a space between traces. */
const SPACED_TRACES = /^[\d.]+, ?-?\d+\.\d+(?: +-?\d+\.\d+)+\s*$/;
const THOUSANDS = /^\d{1,3}(?:,\d{3})+(?:\.\d+)?(?=, ?-\d+\.\d)/;
const DECIMAL_COMMAS = /^(\d+(?:,\d+)??), ?(-\d+(?:,\d+)?|\d+,\d+)\s*$/;
const SAMPLE_ROWS = 12;

export function mended(table: Table, options: ReadOptions): Table {
  if (table.separator !== ",") return table;
  const middle = table.length >> 1;
  const sample = Array.from({ length: Math.min(SAMPLE_ROWS, table.length - middle) }, (_, k) => table.text(middle + k));
  const mostly = (pattern: RegExp): boolean =>
    sample.filter((row) => row.length < 200 && pattern.test(row)).length > sample.length / 2;
  const rewritten = (mend: (row: string) => string): Table => new Table(table.bytes, options, mend);

  if (mostly(SPACED_TRACES)) return rewritten((row) => row.replace(/(?<=\d) +(?=-?\d)/g, ","));
  if (mostly(THOUSANDS) && mostly(/^\d{1,3},\d{3},/) && headingsOf(table, middle, 2).length < 3) {
    return rewritten((row) => row.replace(THOUSANDS, (digits) => digits.replaceAll(",", "")));
  }
  if (options.decimal === "point" || options.columns || !mostly(DECIMAL_COMMAS) || !mostly(/,.*,\d+\s*$/)) return table;
  const named = headingsOf(table, middle, 2).length;
  if (named > 2) return table;
  if (named === 2 || options.decimal === "comma") {
    const mend = (frequency: string, level: string): string =>
      `${frequency.replace(",", ".")},${level.replace(",", ".")}`;
    return rewritten((row) =>
      row.replace(DECIMAL_COMMAS, (_, frequency: string, level: string) => mend(frequency, level)),
    );
  }
  throw new InputError(
    `In ${table.name}, line ${table.lineNumber(middle)} ("${excerpt(table.text(middle))}") could be two numbers with ` +
      "decimal commas or several whole numbers. Give --decimal comma or --decimal point.",
  );
}
