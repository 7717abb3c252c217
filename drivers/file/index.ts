/** An analyzer that is a folder: whatever saves traces there feeds the daemon. */
import { open } from "node:fs/promises";
import { join } from "node:path";
import { integer, section } from "../../src/base/schema.js";
import { type Analyzer, DeviceError, type Trace } from "../contract.js";
import { defineDriver } from "../driver.js";
import { folderKeys, watchFolder } from "./watch.js";

const MOST_BYTES = 64 * 2 ** 20;
const LOG_TAIL_BYTES = 8 * 2 ** 20;
/** The date, time and low frequency that start each row from rtl_power, hackrf_sweep and soapy_power. */
const LOG_ROW = /^\d{4}-\d\d-\d\d, *\d\d:[\d:.]+, *([\d.]+),/;

export const file = defineDriver({
  options: section({ ...folderKeys, trace: integer(1, 1000).optional() }),
  usesLink: false,
  passive: true,
  everyMs: 60_000,
  async create(options, context): Promise<Analyzer> {
    const nextFiles = await watchFolder(options, context);

    async function read(name: string, average: number): Promise<Trace> {
      if (!context.readTrace) throw new DeviceError("refused", "The file analyzer was given no reader of traces.");
      try {
        const bytes = await latest(join(options.folder, name), average);
        const trace = await context.readTrace(bytes, { name, trace: options.trace });
        return { ...trace, instrument: trace.instrument ?? name };
      } catch (error) {
        throw new DeviceError("garbled", `Cannot use ${name} in ${options.folder}: ${(error as Error).message}`);
      }
    }

    return { sweep: async ({ average }) => read((await nextFiles(1))[0], average) };
  },
});

/** A whole file, or the last sweeps of an SDR tool's growing log, in which hours of good ones would hide a bad one. */
async function latest(path: string, sweeps: number): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const part = async (from: number, length: number): Promise<Buffer> => {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, from);
      return buffer.subarray(0, bytesRead);
    };
    if (!LOG_ROW.test((await part(0, 80)).toString("latin1"))) {
      if (size > MOST_BYTES) throw new Error(`it is over the limit of ${MOST_BYTES / 2 ** 20} MB.`);
      return await part(0, size);
    }
    const length = Math.min(size, LOG_TAIL_BYTES);
    // What follows the last line end is unfinished.
    const rows = (await part(size - length, length)).toString("latin1").split("\n").slice(0, -1);
    const counts = new Map<string, number>();
    const kept: string[] = [];
    for (const row of rows.reverse()) {
      const low = LOG_ROW.exec(row)?.[1];
      if (low === undefined) continue;
      const count = counts.get(low) ?? 0;
      if (count === sweeps) break;
      counts.set(low, count + 1);
      kept.push(`${row}\n`);
    }
    return Buffer.from(kept.reverse().join(""), "latin1");
  } finally {
    await handle.close();
  }
}
