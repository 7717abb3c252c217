/** Trace files, told by content. A new format is one reader and one entry in FORMATS or DOCUMENTS. */
import type { Trace } from "../../../drivers/contract.js";
import { InputError } from "../../base/errors.js";
import { Table } from "../../base/table.js";
import type { Response } from "../response.js";
import { anritsu } from "./anritsu.js";
import type { Contents, Document, Format, RawTrace, ReadOptions } from "./format.js";
import { esa, fieldFox, n9300, n9300c, xSeries } from "./keysight.js";
import { plain } from "./plain.js";
import { rfExplorer } from "./rf-explorer.js";
import { rigolDsa, rigolRsa } from "./rigol.js";
import { rsDat, rsHandheld } from "./rohde-schwarz.js";
import { rtlsdrScanner } from "./rtlsdr-scanner.js";
import { sdrSweeps } from "./sdr.js";
import { sdb2 } from "./shure-sdb2.js";
import { sdb3 } from "./shure-sdb3.js";
import { siglent } from "./siglent.js";
import { signalHound } from "./signal-hound.js";
import { tektronix } from "./tektronix.js";
import { tidy } from "./tidy.js";
import { touchstone } from "./touchstone.js";
import { tti } from "./tti.js";
import type { FileUnit } from "./units.js";

export type { ReadOptions };

export const MAX_FILE_BYTES = 64 * 2 ** 20;
/** How many blank traces are passed over in search of one in use. */
const MOST_BLANKS = 8;

const FORMATS: readonly Format[] = [
  n9300c,
  siglent,
  rigolDsa,
  rigolRsa,
  xSeries,
  esa,
  n9300,
  fieldFox,
  rsDat,
  rsHandheld,
  anritsu,
  tektronix,
  signalHound,
  rfExplorer,
  tti,
  ...sdrSweeps,
  touchstone,
];

const DOCUMENTS: readonly Document[] = [sdb2, sdb3, rtlsdrScanner];

export interface TraceFile {
  format: string;
  trace: Trace;
  /** The unit that the file's levels were in, which `trace` has as decibels. */
  fileUnit?: FileUnit;
  /** How many traces or sweeps the file holds. */
  traces: number;
  /** Set for network analyzer data: "S21", "S11" and so on. */
  parameter?: string;
  /** Set where the header counts more points than there are. It is among the warnings too. */
  cutShort?: string;
  warnings: string[];
}

/** A spectrum or a response. */
export function readTraceFile(bytes: Uint8Array, options: ReadOptions): TraceFile {
  const { name } = options;
  if (bytes.length > MAX_FILE_BYTES) {
    throw new InputError(
      `${name} is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MB. Save a narrower span or fewer sweeps.`,
    );
  }
  const { format, contents } = open(bytes, options);
  const warnings: string[] = [];
  const raw = choose(contents, options, warnings);
  if (!raw?.levels.length) {
    const kind = format === plain ? "" : `looks like a ${format.name} file, but `;
    throw new InputError(
      `${name} ${kind}holds no rows of frequency and level. Save the trace's data as CSV, not its state or a picture.`,
    );
  }
  warnings.push(...(raw.notes ?? []));
  const { trace, unit } = tidy(raw, options, warnings);
  const cutShort =
    raw.levels.length < (raw.declaredPoints ?? 0)
      ? `The file is cut short: it holds ${raw.levels.length} of the ${raw.declaredPoints ?? 0} points that its header counts. Save or copy it again.`
      : undefined;
  if (cutShort) warnings.unshift(cutShort);
  const { parameter } = raw;
  return { format: format.name, trace, fileUnit: unit, traces: contents.traces.length, parameter, cutShort, warnings };
}

export function readSpectrum(bytes: Uint8Array, options: ReadOptions): TraceFile {
  const file = readTraceFile(bytes, options);
  if (!file.parameter) return file;
  throw new InputError(
    `${options.name} holds a network analyzer's ${file.parameter}, which is a response and not a spectrum. Judge a spectrum ` +
      "analyzer's trace; a coupler's or filter's S21 goes with it as --sample-response or --filter-response.",
  );
}

export function readResponse(bytes: Uint8Array, options: ReadOptions): Response {
  const { trace, parameter, fileUnit, cutShort } = readTraceFile(bytes, options);
  if (parameter && !/^S(21|12)$/.test(parameter)) {
    throw new InputError(`${options.name} holds ${parameter}, a reflection. A response is the transmission: save S21.`);
  }
  if (fileUnit?.name === "Degrees") throw new InputError(`${options.name} holds phase. Save S21 as log magnitude.`);
  if (cutShort) throw new InputError(`${options.name}: ${cutShort}`);
  return { frequencyHz: trace.frequencyHz, gainDb: trace.levelDb };
}

function open(bytes: Uint8Array, options: ReadOptions): { format: Format | Document; contents: Contents } {
  const document = DOCUMENTS.find((known) => known.matches(bytes));
  if (document) return { format: document, contents: document.read(bytes, options) };
  const table = new Table(bytes, options);
  if (table.length === 0) {
    throw new InputError(`${options.name} is empty. Save the trace again, and eject the drive before pulling it.`);
  }
  const format = options.columns ? plain : (FORMATS.find((known) => known.matches(table)) ?? plain);
  return { format, contents: format.read(table, options) };
}

function choose({ traces, mean }: Contents, options: ReadOptions, warnings: string[]): RawTrace | undefined {
  if (options.trace !== undefined && traces.length > 0) {
    const read = traces[options.trace - 1];
    if (read) return read();
    const held = `${traces.length} ${mean ? "sweep" : "trace"}${traces.length > 1 ? "s" : ""}`;
    throw new InputError(
      `${options.name} holds ${held}, so there is no number ${options.trace}. Give a lower --trace, or none.`,
    );
  }
  if (mean) return mean();
  for (const [index, read] of traces.slice(0, MOST_BLANKS).entries()) {
    const raw = read();
    if (traces.length === 1) return raw;
    if (raw.levels.every((level) => Number.isNaN(level) || level === 0)) continue;
    warnings.push(
      `The file holds ${traces.length} traces, and number ${index + 1} was read. Choose another with --trace.`,
    );
    return raw;
  }
  return traces[0]?.();
}
