import type { Trace } from "../../../drivers/contract.js";
import { InputError } from "../../errors.js";
import { decodeText } from "../../text.js";
import type { Response } from "../response.js";

export const MAX_FILE_BYTES = 64 * 2 ** 20;

export interface ReadOptions {
  /** The file's name, for messages only: formats are told by content. */
  name: string;
  /** The Nth trace or sweep, from 1. */
  trace?: number;
}

export interface TraceFile {
  format: string;
  trace: Trace;
  warnings: string[];
}

function rowsOf(text: string): number[][] {
  return text
    .split("\n")
    .map((line) => line.replace(/!.*/, "").trim())
    .filter((line) => /^[\d.]/.test(line))
    .map((line) => line.split(/\s*,\s*|\s+/).map((cell) => (cell ? Number(cell) : NaN)));
}

export function readSpectrum(bytes: Uint8Array, options: ReadOptions): TraceFile {
  const rows = rowsOf(decodeText(bytes));
  if (rows.length < 2) throw new InputError(`${options.name} holds no rows of frequency and level.`);
  const toHz = (rows[0]?.[0] ?? 0) < 1e4 ? 1e6 : 1;
  const frequencyHz = Float64Array.from(rows, (row) => (row[0] ?? NaN) * toHz);
  const levelDb = Float64Array.from(rows, (row) => row[1] ?? NaN);
  return {
    format: "plain",
    trace: {
      frequencyHz,
      levelDb,
      unit: /dbm/i.test(decodeText(bytes.subarray(0, 200))) ? "dBm" : null,
      rbwHz: null,
      detector: null,
    },
    warnings: [],
  };
}

export function readResponse(bytes: Uint8Array, options: ReadOptions): Response {
  const text = decodeText(bytes);
  if (!/^#\s*MHz\s+S\s+DB/im.test(text)) {
    const { frequencyHz, levelDb } = readSpectrum(bytes, options).trace;
    return { frequencyHz, gainDb: levelDb };
  }
  const rows = rowsOf(text);
  return {
    frequencyHz: Float64Array.from(rows, (row) => (row[0] ?? NaN) * 1e6),
    gainDb: Float64Array.from(rows, (row) => row[3] ?? NaN),
  };
}
