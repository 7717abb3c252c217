/** From a table's rows to frequencies and levels. */
import { splitUnit } from "../../base/quantities.js";
import type { Table } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import { MAX_COLUMNS, type RawTrace, requireFewBlocks, requireWithinLimit } from "./format.js";
import { hzPer, levelUnit } from "./units.js";

const MISSING = /^(?:[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+)|n\/?a|null|none|#\S+|[-*?.]*)$/i;

const NAMES_A_SETTING =
  /^\W*(ref|level|max|min|peak|av[eg]|mean|median|total|sum|count|offset|thresh|noise|floor|marker|limit|start|stop|cent|span|values|(data |num\w* (of )?)?points|trace|att|gain)/i;
const LIKE_LEVEL_DB = 15;
const MOST_SPOILT_AT_AN_END = 100;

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

/** Neither a number nor one of the ways of writing that there is none. */
export function isGarbled(table: Table, cell = ""): boolean {
  return valueOf(table, cell) === undefined && !MISSING.test(cell);
}

type CellsOf = (row: number) => string[];

/** Rows with no frequency, such as footers, are passed over. A row with no level is a missing point. */
export function readPoints(
  table: Table,
  from: number,
  to: number,
  columns: Columns,
  cellsOf: CellsOf = (row) => table.cells(row),
): RawTrace {
  const trace: RawTrace = { frequencies: [], levels: [] };
  const { frequencies, levels } = trace;
  const unreadable = new Unreadable(table);
  /** Unreadable if a good row follows, and otherwise perhaps a footer. */
  const doubtful: number[] = [];
  let [first, last, kept] = [-1, -1, 0];
  for (let row = from; row < to; row++) {
    const cells = cellsOf(row);
    const frequency = valueOf(table, cells[columns.frequency]);
    const cell = cells[columns.level];
    let level = levelOf(table, cell);
    const garbled = Number.isNaN(level) && isGarbled(table, cell);
    if (frequency === undefined && !Number.isNaN(level) && first >= 0) doubtful.push(row);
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
    if (garbled) doubtful.push(row);
    else if (cell !== undefined) kept = levels.length;
    if (Number.isNaN(level)) continue;
    last = row;
    while (doubtful.length) unreadable.add(doubtful.pop() as number);
  }

  if (last > first) {
    for (const row of spoiltBeyond(table, cellsOf, columns, first, -1)) unreadable.add(row);
    for (const row of spoiltBeyond(table, cellsOf, columns, last, 1)) unreadable.add(row);
  }
  const notes = (trace.notes = unreadable.notes());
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

/** The rows that should have held points, for one warning. */
export class Unreadable {
  private first = Infinity;
  private count = 0;

  constructor(private readonly table: Table) {}

  add(row: number): void {
    this.first = Math.min(this.first, row);
    this.count++;
  }

  notes(): string[] {
    const { table, first, count } = this;
    if (count === 0) return [];
    const more = count > 1 ? ` and ${count - 1} more` : "";
    return [
      `Line ${table.lineNumber(first)} ("${excerpt(table.text(first))}")${more} could not be read, and counted as missing.`,
    ];
  }
}

/**
 * Spoilt rows just outside the first or last good one, `edge`. They are told from titles and totals by a frequency
 * that carries the sweep on, or else by a level like the edge's beside a word that names no setting.
 */
function spoiltBeyond(table: Table, cellsOf: CellsOf, columns: Columns, edge: number, way: 1 | -1): number[] {
  const at = (row: number, column: number): number => valueOf(table, cellsOf(row)[column]) ?? NaN;
  const end = at(edge, columns.frequency);
  const step = end - at(edge - way, columns.frequency);
  const rows: number[] = [];
  for (let row = edge + way; rows.length < MOST_SPOILT_AT_AN_END; row += way) {
    const cells = cellsOf(row).slice(0, MAX_COLUMNS);
    if (!Number.isNaN(at(row, columns.frequency)) && !isGarbled(table, cells[columns.level])) break;
    const numbers = cells.flatMap((cell) => table.number(/\d[\d.,]*(e[-+]?\d+)?/i.exec(cell.slice(0, 80))?.[0]) ?? []);
    const carriesOn = numbers.some((value) => Math.abs((value - end) / step - rows.length - 1) < 0.6);
    const isLevel = Math.abs(at(row, columns.level) - at(edge, columns.level)) < LIKE_LEVEL_DB;
    if (!(carriesOn || isLevel) || NAMES_A_SETTING.test(table.text(row).slice(0, 80))) break;
    rows.push(row);
  }
  return rows;
}

/** "-10" left of "-104.52" would read as a huge spur. */
function isCut(cellsOf: CellsOf, row: number, { level }: Columns): boolean {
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
