import { Readable } from "node:stream";
import { setImmediate as breathe } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { type Cell, CSV_START, csvLine } from "../../base/csv.js";

export const CSV_TYPE = "text/csv; charset=utf-8";
const ROWS_A_TURN = 250;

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
