import { Readable } from "node:stream";
import { setImmediate as breathe } from "node:timers/promises";
import type { FastifyReply } from "fastify";

export const CSV_TYPE = "text/csv; charset=utf-8";
/** Without the byte order mark, Excel misreads UTF-8. */
export const CSV_START = "\ufeff";
const ROWS_A_TURN = 250;

export type Cell = string | number | null | undefined;

/** Numbers stay numbers, and text that a spreadsheet would run as a formula gets an apostrophe. */
function cellOf(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  // Where lists are split at semicolons or tabs, a spreadsheet starts a new cell there, quoted or not.
  const text = value.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly Cell[]): string => `${cells.map(cellOf).join(",")}\r\n`;

/** Rows are made as the client takes them, with turns of the event loop between. */
export function csvDownload(reply: FastifyReply, name: string, rows: Iterable<readonly Cell[]>): Readable {
  void reply.header("content-disposition", `attachment; filename="${name.replace(/[^\w.-]/g, "_")}.csv"`);
  async function* chunks(): AsyncGenerator<string> {
    let lines = [CSV_START];
    for (const row of rows) {
      if (lines.push(csvLine(row)) < ROWS_A_TURN) continue;
      yield lines.join("");
      lines = [];
      await breathe();
    }
    yield lines.join("");
  }
  return Readable.from(chunks(), { objectMode: false });
}
