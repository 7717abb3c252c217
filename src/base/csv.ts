/** Without the byte order mark, Excel misreads UTF-8. */
export const CSV_START = "\ufeff";

export type Cell = string | number | null | undefined;

/** Numbers stay numbers, and text that a spreadsheet would run as a formula gets an apostrophe. */
function cellOf(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  // Where lists are split at semicolons or tabs, a spreadsheet starts a new cell there, quoted or not.
  const text = value.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly Cell[]): string => `${cells.map(cellOf).join(",")}\r\n`;
