/** A two-port network analyzer file, versions 1 and 2. Only S21 is read. */
import { toDb } from "../../base/decibels.js";
import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/table.js";
import { type Format, type RawTrace, requireWithinLimit } from "./format.js";
import { Unreadable } from "./points.js";
import { hzPer } from "./units.js";

const OPTION_LINE =
  /^#(?=.*\b(?:[syzhg]\W+(?:db|ma|ri)|r\W+\d+|hz\W+s)\b)(?:[\s,;]*(?:[kmg]?hz|[syzhg]|db|ma|ri|r[\s,;]+[\d.]+)\b)+[\s,;]*(?:!|$)/i;
const HEADER_ROWS = 500;
const ROW_NUMBERS = 9;
const NOISE_ROW_NUMBERS = 5;

export const touchstone: Format = {
  name: "touchstone",
  matches: (table) => table.find(OPTION_LINE, 0, HEADER_ROWS) >= 0,
  read: (table) => ({ traces: [() => readS21(table)] }),
};

function wordsOf(table: Table, row: number): string[] {
  const [text = ""] = table.text(row).split("!", 1);
  const separators = table.separator === "," && table.decimal === "point" ? /[\s,"#]+/ : /[\s;"#]+/;
  return text.split(separators, 100).filter((word) => word !== "" && word !== ",");
}

function readS21(table: Table): RawTrace {
  const optionRow = table.find(OPTION_LINE);
  const words = wordsOf(table, optionRow).map((word) => word.toLowerCase());
  const refuse = (what: string): InputError =>
    new InputError(`${table.name} ${what}. Save S21 as a two-port Touchstone file (.s2p) of S-parameters.`);
  if (words.some((word) => /^[yzhg]$/.test(word))) throw refuse("holds other parameters than S");
  if (table.find(/^\[matrix format\]\s*(lower|upper)/i, 0, HEADER_ROWS) >= 0) throw refuse("holds half a matrix");
  const at = table.find(/^\[two-port data order\]\s*12_21/i, 0, HEADER_ROWS) >= 0 ? 5 : 3;
  const count = /\d+/.exec(table.text(table.find(/^\[number of frequencies\]/i, 0, HEADER_ROWS)));
  const trace: RawTrace = {
    frequencies: [],
    levels: [],
    frequencyUnit: words.find(hzPer) ?? "GHz",
    unit: "dB",
    parameter: "S21",
    declaredPoints: count ? Number(count[0]) : undefined,
  };

  const unreadable = new Unreadable(table);
  const start = Math.max(optionRow, table.find(/^\[network data\]/i, 0, HEADER_ROWS)) + 1;
  for (let row = start; row < table.length; row++) {
    const numbers = wordsOf(table, row).map((word) => table.number(word) ?? NaN);
    const [frequency = NaN, first = NaN, second = NaN] = [numbers[0], numbers[at], numbers[at + 1]];
    if (numbers.some(Number.isNaN) && numbers.filter(Number.isFinite).length > NOISE_ROW_NUMBERS) unreadable.add(row);
    if (Number.isNaN(frequency)) continue;
    const last = trace.frequencies.at(-1);
    if (numbers.length === NOISE_ROW_NUMBERS && last !== undefined && frequency <= last) break;
    if (numbers.length !== ROW_NUMBERS) {
      if (row < table.length - 1 || last === undefined) {
        throw refuse(`has ${numbers.length} numbers on line ${table.lineNumber(row)}, where a two-port file has nine`);
      }
      trace.notes = [`The file ends part way through line ${table.lineNumber(row)}, which was left out.`];
      break;
    }
    trace.frequencies.push(frequency);
    trace.levels.push(
      words.includes("db") ? first : 2 * toDb(words.includes("ri") ? Math.hypot(first, second) : first),
    );
    requireWithinLimit(trace.levels.length, table);
  }
  return { ...trace, notes: [...unreadable.notes(), ...(trace.notes ?? [])] };
}
