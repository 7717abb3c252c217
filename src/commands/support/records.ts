/** A user's table as rows of named cells. A row that cannot be read is an error: leaving it out could change a verdict. */
import { InputError } from "../../base/errors.js";
import { readInput } from "../../base/files.js";
import { listOf } from "../../base/format.js";
import { splitUnit } from "../../base/quantities.js";
import { plainName, Table } from "../../base/table.js";
import { excerpt } from "../../base/text.js";

const MAX_BYTES = 16 * 2 ** 20;
const UNIT = /^[[(]?(-*|deg\w*|°|m|met(re|er)s|ft|feet|%|db\S*|[muµμ]v\/m|people|persons)[\])]?$/i;

export interface Layout<Key extends string> {
  /** In the order taken where the file has no heading. */
  columns: Record<Key, RegExp>;
  required: readonly Key[];
  /** A column of free text, which may hold spaces where spaces also part the cells. */
  label?: Key;
  /** A heading row, for messages. */
  example: string;
}

export interface Row<Key extends string> {
  /** Empty where there is no such column. */
  text(key: Key): string;
  /** The unit is in lower case, and empty where the cell has none. */
  quantity(key: Key): { value: number; unit: string } | undefined;
  /** Names the line and the cell. `expected` completes "Give …". */
  refuse(key: Key, expected: string): never;
}

export interface Records<Key extends string> {
  rows: Row<Key>[];
  /** A column's heading in lower case, with its unit where the next row gives one; or empty. */
  heading(key: Key): string;
  warnings: string[];
}

export function readRecords<Key extends string>(path: string, layout: Layout<Key>): Records<Key> {
  const table = new Table(readInput(path, MAX_BYTES), { name: path });
  const keys = Object.keys(layout.columns) as Key[];
  const found = table.heading(layout.columns, layout.required);
  const headings = found ? table.cells(found.row) : [];
  const below = found ? table.cells(found.row + 1) : [];
  const units = below.every((cell) => UNIT.test(cell)) ? below : [];
  const columns: Partial<Record<string, number>> = found?.columns ?? Object.fromEntries(keys.map((key, i) => [key, i]));
  const width = found ? headings.length : keys.length;
  const isNote = (cells: readonly string[]): boolean => /^(#|!|\/\/|```)/.test(cells[0] ?? "") && !cells.some(isNumber);
  const isNumber = (cell: string): boolean => table.number(splitUnit(cell)[0]) !== undefined;

  const rows: Row<Key>[] = [];
  for (let row = found ? found.row + (units.length ? 2 : 1) : 0; row < table.length; row++) {
    const cells = table.cells(row);
    if (isNote(cells) || /^\s*# /.test(table.text(row)) || (found && table.text(row) === table.text(found.row)))
      continue;
    if (!found && rows.length === 0 && !cells.some(isNumber)) {
      throw new InputError(`${path} has no heading that names its columns. Start it with: ${layout.example}`);
    }
    const label = layout.label && columns[layout.label];
    const extra = cells.length - width;
    // In "Ward 12 500", the 12 could as well be thousands of people.
    if (table.separator === " " && label !== undefined && extra > 0 && !isNumber(cells[label + extra] ?? "")) {
      cells.splice(label, 0, cells.splice(label, extra + 1).join(" "));
    }
    const where = `${path}, line ${table.lineNumber(row)}`;
    if (cells.slice(width).some(Boolean)) {
      throw new InputError(
        `${where} has more than ${width} cells. Put quotes round a cell that holds a comma or space.`,
      );
    }
    const text = (key: Key): string => cells[columns[key] ?? -1] ?? "";
    rows.push({
      text,
      quantity(key) {
        const [digits, unit] = splitUnit(text(key));
        const value = table.number(digits);
        return value !== undefined && Number.isFinite(value) ? { value, unit: unit.toLowerCase() } : undefined;
      },
      refuse(key, expected) {
        const shown = text(key) ? `"${excerpt(text(key))}"` : "missing";
        throw new InputError(`${where}: the ${key} is ${shown}. Give ${expected}.`);
      },
    });
  }
  if (rows.length === 0) throw new InputError(`${path} has no rows. Give them under this heading: ${layout.example}`);
  return {
    rows,
    heading: (key) => plainName([headings, units].map((cells) => cells[columns[key] ?? -1] ?? "").join(" ")),
    warnings: found ? [] : [`${path} has no heading, so its columns were taken as ${listOf(keys)}.`],
  };
}
