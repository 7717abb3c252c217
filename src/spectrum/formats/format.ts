/** What a reader of one file format is given, and what it gives back. */
import type { Detector } from "../../../drivers/contract.js";
import { InputError } from "../../base/errors.js";
import type { Table, TableOptions } from "../../base/table.js";

const MAX_POINTS = 1_000_001;
/** Columns past this are not offered as traces. */
export const MAX_COLUMNS = 64;
const MAX_BLOCKS = 10_000;
const MAX_SWEEPS = 100_000;

/** Whatever is given here overrides the file. */
export interface ReadOptions extends TableOptions {
  /** The Nth trace or sweep, from 1. */
  trace?: number;
  rbwHz?: number;
  detector?: Detector;
  /** Of the levels, such as dBm or mW. */
  unit?: string;
  frequencyUnit?: string;
  /** The columns of frequency and level, from 1. The file is then read as a plain table. */
  columns?: readonly [number, number];
}

/** A trace as the file has it: in its own units and order, with its placeholders. */
export interface RawTrace {
  frequencies: number[];
  levels: number[];
  frequencyUnit?: string;
  unit?: string;
  rbwHz?: number;
  noiseBandwidthHz?: number;
  detector?: Detector;
  attenuationDb?: number;
  instrument?: string;
  /** The count in the file's header. */
  declaredPoints?: number;
  sweeps?: number;
  /** Set for network analyzer data: "S21", "S11" and so on. */
  parameter?: string;
  notes?: string[];
}

/** Traces are read only when chosen. */
export interface Contents {
  traces: (() => RawTrace)[];
  /** Where the traces are sweeps of one measurement: their mean in power. */
  mean?: () => RawTrace;
}

export interface Format {
  name: string;
  matches(table: Table): boolean;
  read(table: Table, options: ReadOptions): Contents;
}

/** A file that is no table. */
export interface Document {
  name: string;
  matches(bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, file: Named): Contents;
}

/** A file, as messages name it. */
export type Named = Pick<Table, "name">;

/** For a format that knows more of its traces than the reader that it leans on. */
export function amended({ traces, mean }: Contents, amend: (trace: RawTrace) => RawTrace): Contents {
  return { traces: traces.map((read) => () => amend(read())), mean: mean && (() => amend(mean())) };
}

export function requireFewSweeps(sweeps: number, file: Named): void {
  if (sweeps <= MAX_SWEEPS) return;
  throw new InputError(`${file.name} has over 100,000 sweeps, which is the limit. Save a shorter recording.`);
}

export function requireWithinLimit(points: number, table: Named): void {
  if (points <= MAX_POINTS) return;
  throw new InputError(`${table.name} has over a million points in a trace, which is the limit. Save a narrower span.`);
}

export function requireFewBlocks(blocks: number, table: Named): void {
  if (blocks <= MAX_BLOCKS) return;
  throw new InputError(`${table.name} has over 10,000 separate blocks of data, which is the limit. Save fewer traces.`);
}
