/** Rows and cells of a text table, however an instrument, a spreadsheet or a person wrote it. */
import { InputError } from "./errors.js";
import { type DecimalMark, parseNumber, readsTwoWays, splitUnit } from "./quantities.js";
import { plainUtf8 } from "./text.js";

export const MAX_ROWS = 4_000_000;
const MAX_CELLS_A_ROW = 1_100_000;
const LINE_FEED = 0x0a;
const SAMPLE_ROWS = 48;
/** Enough of a row to tell how it is written. */
const SAMPLE_CHARS = 400;
/** How far down a heading or a signature is looked for, past titles and notes. */
export const TOP_ROWS = 60;

const NOT_TEXT: [signature: string, what: string][] = [
  ["PK\x03\x04", "a workbook or a zip archive. Save the sheet as CSV, or unpack the archive"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save the sheet as CSV"],
  ["\x1f\x8b", "compressed. Unpack it with gunzip"],
  ["\x89PNG", "a picture. Save the data as CSV"],
  ["\xff\xd8\xff", "a picture. Save the data as CSV"],
  ["%PDF", "a PDF. Save the data as CSV"],
];

export interface TableOptions {
  /** The file's name, for messages. */
  name: string;
  /** Settles numbers such as 1,234 where the file's other numbers do not. */
  decimal?: DecimalMark;
}

/** Blank rows are left out. A row is split only when asked for, so that a large file is not held twice over. */
export class Table {
  readonly name: string;
  /** A space stands for any run of white space. */
  readonly separator: string;
  readonly decimal: DecimalMark;
  /** The last row has no line ending, so it may have been cut. */
  readonly endsOpen: boolean;
  readonly length: number;
  /** As UTF-8. Like the two lists, it is off the heap, so that no file within the limits can exhaust that. */
  readonly bytes: Buffer;
  private readonly starts: Uint32Array;
  private readonly lineNumbers: Uint32Array;

  /** `mend` rewrites each row as it is read. */
  constructor(
    bytes: Uint8Array,
    options: TableOptions,
    private readonly mend?: (row: string) => string,
  ) {
    this.name = options.name;
    const start = String.fromCharCode(...bytes.subarray(0, 4));
    const binary = NOT_TEXT.find(([signature]) => start.startsWith(signature));
    if (binary) throw new InputError(`${this.name} is ${binary[1]}.`);

    this.bytes = plainUtf8(bytes);
    const most = Math.min(MAX_ROWS, (this.bytes.length + 1) >> 1);
    [this.starts, this.lineNumbers] = [new Uint32Array(most), new Uint32Array(most)];
    let length = 0;
    for (let at = 0, line = 1; at < this.bytes.length; line++) {
      const end = this.endOf(at);
      const isDigit = (this.bytes[at] as number) >= 0x30 && (this.bytes[at] as number) <= 0x39;
      if (isDigit || (end > at && /[^\s,;"]/.test(this.bytes.toString("utf8", at, end)))) {
        if (length === MAX_ROWS) {
          throw new InputError(
            `${this.name} has over ${MAX_ROWS / 1e6} million rows, which is the limit. Save less of it.`,
          );
        }
        this.starts[length] = at;
        this.lineNumbers[length++] = line;
      }
      at = end + 1;
    }
    this.length = length;
    this.endsOpen = this.bytes.at(-1) !== LINE_FEED;

    const sample = sampleOf(this);
    this.separator = /^"?sep=([,;|\t])/i.exec(this.text(0))?.[1] ?? commonest(sample.map(separatorOf)) ?? ",";
    const cells = sample.flatMap((row) =>
      split(row, this.separator).slice(0, row.length < SAMPLE_CHARS ? undefined : -1),
    );
    this.decimal = options.decimal ?? decimalOf(cells, this.separator);
  }

  /** Empty past either end. */
  text(row: number): string {
    const at = row < this.length ? this.starts[row] : undefined;
    const text = at === undefined ? "" : this.bytes.toString("utf8", at, this.endOf(at));
    return this.mend ? this.mend(text) : text;
  }

  /** As an editor counts it, from 1. */
  lineNumber(row: number): number {
    return this.lineNumbers[row] ?? 0;
  }

  /** Trimmed and unquoted. */
  cells(row: number): string[] {
    return split(this.text(row), this.separator);
  }

  number(cell: string | undefined): number | undefined {
    return cell === undefined ? undefined : parseNumber(cell, this.decimal);
  }

  /** The first row whose start, less any quotes, matches; or -1. */
  find(pattern: RegExp, from = 0, to = this.length): number {
    for (let row = Math.max(0, from); row < Math.min(to, this.length); row++) {
      if (pattern.test(this.text(row).slice(0, SAMPLE_CHARS).replaceAll('"', "").replaceAll("\u00a0", " ").trim()))
        return row;
    }
    return -1;
  }

  /**
   * The first row near the top that names every required column, and where each named column is. Patterns meet headings
   * in lower case, with spaces for underscores.
   */
  heading<Key extends string>(
    patterns: Record<Key, RegExp>,
    required: readonly NoInfer<Key>[],
  ): { row: number; columns: Partial<Record<Key, number>> } | undefined {
    for (let row = 0; row < Math.min(TOP_ROWS, this.length); row++) {
      const names = this.cells(row).map(plainName);
      const columns: Partial<Record<Key, number>> = {};
      for (const key of Object.keys(patterns) as Key[]) {
        const column = names.findIndex((name, i) => patterns[key].test(name) && !Object.values(columns).includes(i));
        if (column >= 0) columns[key] = column;
      }
      if (required.every((key) => key in columns)) return { row, columns };
    }
    return undefined;
  }

  private endOf(start: number): number {
    let at = start;
    while (at < this.bytes.length && this.bytes[at] !== LINE_FEED) at++;
    return at;
  }
}

/** A heading or a setting's name, without its case, comment mark, colon or padding. */
export function plainName(cell: string): string {
  const words = cell.slice(0, 100).replace(/[\s_]+/g, " ");
  return words.replace(/^[#!%/; ]+|[: ]+$/g, "").toLowerCase();
}

function split(line: string, separator: string): string[] {
  const quoted = line.includes('"');
  if (!quoted && separator === " ") return line.trim().split(/\s+/, MAX_CELLS_A_ROW);
  if (!quoted) return line.split(separator, MAX_CELLS_A_ROW).map((cell) => cell.trim());
  const text = separator === " " ? line.trim().replace(/\s+/g, " ") : line;
  const cells: string[] = [];
  for (let at = 0; at <= text.length && cells.length < MAX_CELLS_A_ROW;) {
    let open = at;
    while (text[open] === " " || text[open] === "=") open++;
    let close = text[open] === '"' ? text.indexOf('"', open + 1) : -1;
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    // A quote that never closes takes the rest of the row.
    const found = text[open] === '"' && close < 0 ? -1 : text.indexOf(separator, Math.max(at, close));
    const end = found < 0 ? text.length : found;
    const cell = close < 0 ? text.slice(at, end) : text.slice(open + 1, close) + text.slice(close + 1, end);
    cells.push(cell.replaceAll('""', '"').trim());
    at = end + 1;
  }
  return cells;
}

/** Rows from all through the file: those that start with a number, if there are several. */
function sampleOf(table: Table): string[] {
  const count = Math.min(SAMPLE_ROWS, table.length);
  const rows = Array.from({ length: count }, (_, k) =>
    // An uneven stride, so that round frequencies are not all that is seen.
    table.text(count < table.length ? Math.floor(((k * 0.618034) % 1) * table.length) : k).slice(0, SAMPLE_CHARS),
  );
  const numeric = rows.filter((row) => /^[\s",;]*[-+\u2212]?\.?\d/.test(row));
  return numeric.length > 1 ? numeric : rows;
}

function separatorOf(row: string): string {
  const bare = row
    .replace(/"[^"]*"/g, "0")
    .replace(/(?<=\d\s+)[!#].*/, "")
    .trim();
  if (bare.includes(";")) return ";";
  if (/[^,\s] *\t\s*[^,\s]/.test(bare)) return "\t";
  if (bare.includes("|")) return "|";
  // Commas only ever between digits, in cells set apart by spaces, are decimal commas.
  const words = bare.split(/\s+/);
  const numbers = words.filter((word) => parseNumber(word) !== undefined);
  const spaced = numbers.length > 1 && words.every((word) => !word.includes(",") || numbers.includes(word));
  return bare.includes(",") && !spaced ? "," : " ";
}

function decimalOf(cells: readonly string[], separator: string): DecimalMark {
  const numbers = cells.map((cell) => splitUnit(cell)[0]).filter((digits) => parseNumber(digits) !== undefined);
  const marks = numbers.flatMap((digits): DecimalMark[] => {
    const last = /([.,])[^.,]*$/.exec(digits)?.[1];
    // Nothing that these tables hold is under minus a thousand.
    if (!last || (readsTwoWays(digits) && !digits.startsWith("-"))) return [];
    const groups = digits.indexOf(last) !== digits.lastIndexOf(last);
    return [(last === ",") === groups ? "point" : "comma"];
  });
  return commonest(marks) ?? (separator === ";" && numbers.some((digits) => digits.includes(",")) ? "comma" : "point");
}

function commonest<T>(items: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
