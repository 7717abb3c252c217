import { expect, test } from "vitest";
import { Table } from "../../src/base/table.js";

const tableOf = (text, options = {}) => new Table(Buffer.from(text), { name: "t.csv", ...options });
const COLUMNS = { name: /^(name|place)/, latitude: /^lat/, people: /^pop/ };

test.each([
  ['Place,Latitude,Population\n"Ridge, East",40.125,"12,500"\nMill,41.5,80\n'],
  ["Our towns\n\nPLACE;LAT;POP\r\nRidge, East;40,125;12.500\r\n;;\r\nMill;41,5;80\r\n"],
  ["\ufeffname\tlat_deg\tpop\rRidge, East\t40.125\t12 500\rMill\t41.5\t80"],
  ['name lat pop\n"Ridge, East"   40.125  12500\nMill 41.5 80\n'],
  ["sep=|\nname|lat|pop\nRidge, East|40.125|12'500\nMill|41.5|80\n"],
])("finds named columns in %j", (text) => {
  const table = tableOf(text);
  const { row, columns } = table.heading(COLUMNS, ["name", "latitude"]);
  const cells = table.cells(row + 1);
  expect(cells[columns.name]).toBe("Ridge, East");
  expect(table.number(cells[columns.latitude])).toBe(40.125);
  expect(table.number(cells[columns.people])).toBe(12500);
  expect(table.length - row).toBe(3);
});

test("has no heading when a required column is absent", () => {
  expect(tableOf("name,pop\nMill,80\n").heading(COLUMNS, ["name", "latitude"])).toBeUndefined();
});

test("counts lines as an editor does", () => {
  expect(tableOf("a,b\n\n\n1,2\n").lineNumber(1)).toBe(4);
});

test("unquotes cells", () => {
  expect(tableOf('1,2\n3,4\n "a ""b""" ,="5",,6" dish\n').cells(2)).toEqual(['a "b"', "5", "", '6" dish']);
});

test("takes a stated decimal mark over its own guess", () => {
  expect(tableOf("1,234;5\n2,345;6\n").number("1,234")).toBe(1.234);
  expect(tableOf("1,234;5\n2,345;6\n", { decimal: "point" }).number("1,234")).toBe(1234);
});

test("says what a workbook is", () => {
  expect(() => tableOf("PK\x03\x04rest")).toThrow(/workbook.*Save the sheet as CSV/);
});
