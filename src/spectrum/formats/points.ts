/** From a table's rows to frequencies and levels. */
import { splitUnit } from "../../base/quantities.js";
import type { Table } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import { MAX_COLUMNS, type RawTrace, requireFewBlocks, requireWithinLimit } from "./format.js";
import { hzPer, levelUnit } from "./units.js";

const MISSING = /^(?:[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+)|n\/?a|null|none|#\S+|[-*?.]*)$/i;

/** The row ahead of the points in the X-Series layout, which Rigol's RSA shares. */
export const DATA_MARKER = /^data\s*(?:[,;\t]|$)/i;

export interface Columns {
  frequency: number;
  level: number;
}

/** A cell's number, with or without a unit after it. */
export function valueOf(table: Table, cell: string | undefined): number | undefined {
  const value = table.number(cell);
  if (value !== undefined || cell === undefined) return value;
  // A spreadsheet may mark a number as text, or show a negative one as an accountant would.
  const [digits, unit] = splitUnit(cell.replace(/^'/, "").replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, "-$1$2"));
  return unit === "" || hzPer(unit) || levelUnit(unit) ? table.number(digits) : undefined;
}

/** As a level: NaN where the cell holds none. Instruments mark unused points with numbers that no level can be. */
export function levelOf(table: Table, cell: string | undefined): number {
  const level = valueOf(table, cell) ?? NaN;
  return level > -300 && level < 1e30 ? level : NaN;
}

/** Rows with no frequency, such as footers, are passed over. A row with no level is a missing point. */
export function readPoints(
  table: Table,
  from: number,
  to: number,
  columns: Columns,
  cellsOf = (row: number): string[] => table.cells(row),
): RawTrace {
  const trace: RawTrace = { frequencies: [], levels: [] };
  const { frequencies, levels } = trace;
  const unreadable: number[] = [];
  let [first, last, kept] = [-1, -1, 0];
  for (let row = from; row < to; row++) {
    const cells = cellsOf(row);
    const frequency = valueOf(table, cells[columns.frequency]);
    const cell = cells[columns.level];
    let level = levelOf(table, cell);
    const garbled = Number.isNaN(level) && valueOf(table, cell) === undefined && !MISSING.test(cell ?? "");
    if (frequency === undefined && !Number.isNaN(level) && first >= 0) unreadable.push(row);
    // Ahead of the data, a number beside a word or alone is part of a title.
    if (frequency === undefined || (first < 0 && (garbled || cell === undefined))) continue;
    if (first < 0) {
      first = row;
      if (unitAt(cells, columns.frequency, hzPer)) trace.frequencyUnit = "Hz";
    }
    if (!Number.isNaN(level) && (last < 0 || trace.unit)) {
      const unit = unitAt(cells, columns.level, levelUnit);
      if (last < 0 && unit) trace.unit = unit;
      else if (unit && levelUnit(unit) !== levelUnit(trace.unit)) level = NaN;
    }
    frequencies.push(frequency * (trace.frequencyUnit ? (hzPer(unitAt(cells, columns.frequency, hzPer)) ?? 1) : 1));
    levels.push(level);
    requireWithinLimit(levels.length, table);
    if (garbled) unreadable.push(row);
    else if (cell !== undefined) kept = levels.length;
    if (!Number.isNaN(level)) last = row;
  }

  const notes = (trace.notes = unreadableNote(
    table,
    unreadable.filter((row) => row < last),
  ));
  if (last === table.length - 1 && last > first && table.endsOpen && isCut(cellsOf, last, columns)) {
    notes.push(`The file ends part way through line ${table.lineNumber(last)}, which was left out.`);
    kept--;
  }
  frequencies.length = levels.length = kept;
  return trace;
}

function unitAt(cells: readonly string[], column: number, isUnit: (text: string) => unknown): string | undefined {
  return [splitUnit(cells[column] ?? "")[1], cells[column + 1] ?? ""].find(isUnit);
}

function unreadableNote(table: Table, rows: readonly number[]): string[] {
  const [row] = rows;
  if (row === undefined) return [];
  const more = rows.length > 1 ? ` and ${rows.length - 1} more` : "";
  return [
    `Line ${table.lineNumber(row)} ("${excerpt(table.text(row))}")${more} could not be read, and counted as missing.`,
  ];
}

/** "-10" left of "-104.52" would read as a huge spur. */
function isCut(cellsOf: (row: number) => string[], row: number, { level }: Columns): boolean {
  const [before = "", cell = ""] = [cellsOf(row - 1)[level], cellsOf(row)[level]];
  if (/e[-+]?\d/i.test(before)) return cell.length < before.length - 1 && !/e[-+]?\d\d/i.test(cell);
  const rise = Math.abs(parseFloat(cell) - parseFloat(before));
  return !/[.,]/.test(cell) && cell.length < before.search(/[.,]|$/) && rise > 30;
}

/** The stretches of rows that follow each marker row. Each ends at `end`, or else at the next marker. */
export function sections(table: Table, marker: RegExp, end?: RegExp): { from: number; to: number }[] {
  const found = [];
  for (let at = table.find(marker); at >= 0;) {
    const next = table.find(marker, at + 1);
    const limit = next < 0 ? table.length : next;
    const stop = end ? table.find(end, at + 1, limit) : -1;
    found.push({ from: at + 1, to: stop < 0 ? limit : stop });
    requireFewBlocks(found.length, table);
    at = next;
  }
  return found;
}

/** Every column of a row after the first, which holds the frequency. */
export function levelColumns(table: Table, row: number): Columns[] {
  const width = table.cells(row).slice(0, MAX_COLUMNS).findLastIndex(Boolean);
  return Array.from({ length: Math.max(1, width) }, (_, k) => ({ frequency: 0, level: k + 1 }));
}
