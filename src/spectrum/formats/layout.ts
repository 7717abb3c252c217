/** Works out which columns of an unknown table hold frequency and level. */
import { InputError } from "../../base/errors.js";
import { plainName, type Table } from "../../base/table.js";
import { MAX_COLUMNS, type ReadOptions } from "./format.js";
import { type Columns, levelOf, valueOf } from "./points.js";
import { hzPer, levelUnit, unitIn } from "./units.js";

const WINDOW_ROWS = 40;
const PROBES = 24;
/** Wider than this with no headings is more likely a matrix of sweeps or S-parameters than a list of traces. */
const MOST_UNNAMED_COLUMNS = 7;

const HEADING_WORDS = /freq|hz|level|ampl|power|mag|db|mw|time|trace|s[12][12]|loss|gain/i;
const FREQUENCY = /fr[eé][qc]|^f\b|(?<!\/)hz\b|stimulus/;
const LEVEL = /level|pegel|ampl?\b|ampli|power|pwr|mag|db|trace|rssi|signal|s21|loss|gain|max|min\b|avg|aver/;
const NOT_LEVEL =
  /limit|mask|margin|delta|phase|deg\b|angle|floor|thresh|^ref|correct|factor|offset|atten(uator)?\b|[rv]bw|temp|time|date|marker|^(lat|lon)/;
/** The name of a setting, in a row of words that would otherwise pass for headings. */
const SETTING = /unit|detector|^trace (name|type|mode|math)|:\s*[-+]?\d/;

export interface Layout {
  /** One for each column, in lower case; none where the table has no headings. */
  headings: string[];
  traces: Columns[];
}

/** A run of rows that each hold two numbers or more: the longest that a few probes find. */
function windowOf(table: Table): { anchor: number; rows: string[][] } {
  let best = { anchor: 0, rows: [] as string[][] };
  for (let k = 0; k < PROBES && best.rows.length < WINDOW_ROWS; k++) {
    const anchor = table.length <= PROBES ? k : Math.floor(((0.3 + k * 0.618034) % 1) * table.length);
    const rows: string[][] = [];
    while (rows.length < WINDOW_ROWS) {
      const cells = table.cells(anchor + rows.length).slice(0, MAX_COLUMNS);
      if (cells.filter((cell) => valueOf(table, cell) !== undefined).length < 2) break;
      rows.push(cells);
    }
    if (rows.length > best.rows.length) best = { anchor, rows };
  }
  return best;
}

export function layoutOf(table: Table, options: ReadOptions): Layout {
  const { anchor, rows } = windowOf(table);
  const width = rows[rows.length >> 1]?.length ?? 0;
  const headings = headingsOf(table, anchor, width);
  if (options.columns) {
    return { headings, traces: [{ frequency: options.columns[0] - 1, level: options.columns[1] - 1 }] };
  }
  if (rows.length === 0) return { headings, traces: [] };

  const values = Array.from({ length: width }, (_, i) => rows.flatMap((cells) => valueOf(table, cells[i]) ?? []));
  const at = (i: number): number[] => values[i] ?? [];
  const counts = (i: number): boolean =>
    at(i).length > 1 &&
    at(i).every((value, k) => value === (at(i)[0] ?? NaN) + k && Number.isInteger(value) && value <= anchor + k + 1);
  // Some programs give the column of row numbers no heading at all.
  if (headings.length === width - 1 && counts(0) && FREQUENCY.test(headings[0] ?? "")) headings.unshift("");
  const named = (i: number): string => headings[i] ?? "";
  const numeric = [...values.keys()].filter((i) => at(i).length > rows.length / 2);
  const positive = numeric.filter((i) => at(i).every((value) => value >= 0));
  const varies = (i: number): boolean => at(i).some((value) => value !== at(i)[0]);

  let frequencies = positive.filter((i) => FREQUENCY.test(named(i)) && !/[rv]bw|width|offset|step/.test(named(i)));
  if (frequencies.some(varies)) frequencies = frequencies.filter(varies);
  if (frequencies.length === 0) {
    const open = positive.filter((i) => !/time|sec/.test(named(i)) && !LEVEL.test(named(i)));
    const real = open.filter((i) => !counts(i) || (options.frequencyUnit !== undefined && numeric.length === 2));
    const first =
      real.find((i) => isOrdered(at(i))) ?? (numeric.length === 2 && positive.length === 1 ? real[0] : undefined);
    // Traces side by side may each repeat the frequencies.
    frequencies = first === undefined ? [] : real.filter((i) => at(i).every((value, k) => value === at(first)[k]));
  }

  const others = numeric.filter((i) => !frequencies.includes(i) && !counts(i) && !NOT_LEVEL.test(named(i)));
  const inUse = others.filter((i) => rows.some((cells) => !Number.isNaN(levelOf(table, cells[i]))));
  const pool = inUse.length ? inUse : others;
  const labelled = pool.filter((i) => LEVEL.test(named(i)) || unitIn(named(i), levelUnit));
  const later = pool.filter((i) => i > (frequencies[0] ?? 0));
  const levels = labelled.length
    ? labelled
    : ([later, pool].map((some) => some.filter(varies)).find((some) => some.length) ?? pool);
  const [frequency] = frequencies;
  // QtTinySA saves a column a sweep. A matrix with a row a sweep starts with a time, which is outside this range.
  const isSweeps =
    at(0).every((hz) => hz >= 1e6 && hz < 1e9) && numeric.every((i) => i === 0 || at(i).every((level) => level < 0));
  const isTooWide = !labelled.length && numeric.length > MOST_UNNAMED_COLUMNS && !isSweeps;
  if (frequency === undefined || levels.length === 0 || isTooWide) {
    throw new InputError(
      `In ${table.name} it is not clear which columns hold frequency and level (see line ${table.lineNumber(anchor)}). ` +
        "If it is a trace against frequency, name them, such as --columns 1,2.",
    );
  }
  const traces = levels.map((level) => ({ frequency: frequencies.findLast((i) => i < level) ?? frequency, level }));
  return { headings, traces };
}

/** Rising or falling, but for repeats and the odd start of a new sweep. */
export function isOrdered(values: readonly number[]): boolean {
  const steps = values.slice(1).map((value, k) => Math.sign(value - (values[k] as number)));
  const moves = steps.filter(Boolean);
  return moves.length > 0 && Math.abs(moves.reduce((sum, step) => sum + step, 0)) > 0.7 * moves.length;
}

/** The nearest row of names above the data, joined to any row of units under it. */
export function headingsOf(table: Table, anchor: number, width: number): string[] {
  const wordsOf = (row: number): string[] | undefined => {
    const cells = table.cells(row).slice(0, MAX_COLUMNS);
    if (cells.some((cell) => valueOf(table, cell) !== undefined)) return undefined;
    return (table.separator === " " ? spacedHeadings(table.text(row), cells, width) : cells).map(plainName);
  };
  for (let row = anchor - 1; row >= 0; row--) {
    const words = HEADING_WORDS.test(table.text(row)) ? wordsOf(row) : undefined;
    if (!words || words.length < 2 || SETTING.test(words[0] ?? "")) continue;
    const isAtData = table.cells(row + 1).filter((cell) => valueOf(table, cell) !== undefined).length > 1;
    if (!isAtData && !words.some((word) => FREQUENCY.test(word) || word.includes("time"))) continue;
    const isUnit = (word: string): boolean =>
      /^[([]?[^\s()[\]]*[)\]]?$/.test(word) && !FREQUENCY.test(word.replace(/hz/, "")) && Boolean(unitIn(word, hzPer));
    const above = words.some(isUnit) ? wordsOf(row - 1) : undefined;
    if (above && above.filter(Boolean).length > 1) return words.map((word, i) => `${above[i] ?? ""} ${word}`.trim());
    // A title that a spreadsheet padded with empty cells is no heading.
    if (words.filter(Boolean).length > 1 || words.some(isUnit)) return words;
  }
  return [];
}

/** Headings may hold spaces even where spaces set the columns apart. */
function spacedHeadings(text: string, cells: string[], width: number): string[] {
  const bare = text
    .slice(0, 500)
    .replace(/^[\s#!%]+/, "")
    .trim();
  const ways = [cells, bare.split(/\s+(?![\s([])/), bare.split(/\s\s+|\t|,/), bare.split(/(?<=hz[)\]]?)\s+/i)];
  return ways.find((words) => words.length === width) ?? [];
}
