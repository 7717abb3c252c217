/** Shure Wireless Workbench 7's scan: a JSON header that lays out a record, then a binary record for each sweep. */
import { InputError } from "../../base/errors.js";
import { excerpt } from "../../base/text.js";
import {
  type Contents,
  type Document,
  type Named,
  type RawTrace,
  requireFewSweeps,
  requireWithinLimit,
} from "./format.js";
import { startOf } from "./scanning.js";
import { sweepsFrom } from "./sweeps.js";
import { hzPer } from "./units.js";

const MAGIC = "//@ShureScan";
const BINARY = /\}\s*@Binary:/;
const MOST_HEADER_BYTES = 1 << 18;

/** One antenna's levels, at their place in each record. */
interface Curve {
  at: number;
  frequencies: number[];
  rbw: number;
}

const fieldsOf = (value: unknown): Partial<Record<string, unknown>> =>
  typeof value === "object" && value !== null ? value : {};
const listIn = (value: unknown): Partial<Record<string, unknown>>[] =>
  Array.isArray(value) ? value.map(fieldsOf) : [];

function crc16Arc(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

function frequenciesOf(ranges: unknown, file: Named): number[] {
  let total = 0;
  return listIn(ranges).flatMap((range) => {
    const [start, stop, step] = [Number(range.StartFreq), Number(range.EndFreq), Number(range.StepFreq)];
    const length = Math.floor((stop - start) / step + 1e-6) + 1;
    if (!(length > 0 && step > 0)) throw damaged(file, "a frequency range in its header makes no sense");
    requireWithinLimit((total += length), file);
    return Array.from({ length }, (_, i) => start + i * step);
  });
}

const damaged = ({ name }: Named, how: string): InputError =>
  new InputError(`${name} is a Wireless Workbench scan, but ${how}. Save it again, or export it as CSV.`);

function headerOf(bytes: Buffer, file: Named): { header: Partial<Record<string, unknown>>; end: number } {
  const start = bytes.toString("latin1", 0, MOST_HEADER_BYTES);
  const found = BINARY.exec(start);
  try {
    const json = bytes.toString("utf8", start.indexOf("{"), (found?.index ?? 0) + 1);
    return { header: fieldsOf(JSON.parse(json)), end: (found?.index ?? 0) + (found?.[0].length ?? 0) };
  } catch {
    throw damaged(file, "its header cannot be read");
  }
}

function readSdb3(bytes: Buffer, file: Named): Contents {
  const { header, end } = headerOf(bytes, file);
  const width = Number(header.BitWidth ?? 16) / 8;
  if (![1, 2, 4].includes(width)) throw damaged(file, "its levels are not of 8, 16 or 32 bits");
  const curves: Curve[] = [];
  const places = new Map<unknown, number>();
  let size = 0;
  for (const field of listIn(header.BinarySchema)) {
    const { FreqRanges, ResolutionBandWidth } = fieldsOf(field.Curve);
    const frequencies = frequenciesOf(FreqRanges, file);
    if (frequencies.length) curves.push({ at: size, frequencies, rbw: Number(ResolutionBandWidth) });
    const length = frequencies.length * width || Number(field.Bytes);
    if (!(Number.isInteger(length) && length > 0) || size + length > bytes.length - end) {
      throw damaged(file, "it holds no whole sweep");
    }
    places.set(`${String(field.DataValue)} ${length}`, size);
    size += length;
  }
  if (!curves.length) return { traces: [] };

  const [idAt, crcAt] = [places.get("id 4"), places.get("crc16 2")];
  const [sweeps, holds]: [Buffer[], Buffer[]] = [[], []];
  const notes: string[] = [];
  let [at, spoilt] = [end, 0];
  const isEnd = (): boolean => at === bytes.length || /^\s*@(Ext|End)/.test(bytes.toString("latin1", at, at + 6));
  for (; !isEnd() && at + size <= bytes.length; at += size) {
    const record = bytes.subarray(at, at + size);
    const crc = crcAt === undefined ? 0 : record.readUInt16BE(crcAt);
    // Some other programs that write the format leave the checksum at 0.
    if (crc !== 0 && crc !== crc16Arc(record.subarray(0, crcAt))) spoilt++;
    // Workbench puts peak holds among the sweeps, with an id of 0.
    else (at > end && idAt !== undefined && record.readUInt32BE(idAt) === 0 ? holds : sweeps).push(record);
    requireFewSweeps(sweeps.length + holds.length, file);
  }
  if (!sweeps.length) throw damaged(file, "no sweep in it passes its checksum");
  if (spoilt) notes.push(`${spoilt} of the file's sweeps failed the checksum, and were left out.`);
  if (!isEnd()) notes.push("The file ends part way through a sweep, which was left out.");

  const frequencyUnit = typeof header.FreqUnits === "string" ? header.FreqUnits : "kHz";
  const model = [header.ScannerModel, header.ScannerName].find((each) => typeof each === "string" && each);
  const traceOf = (record: Buffer, curve: Curve): RawTrace => ({
    frequencies: curve.frequencies,
    levels: curve.frequencies.map((_, i) => {
      const value = record.readIntBE(curve.at + i * width, width);
      return value === header.NoDataValue ? NaN : value / (Number(header["Scale Factor"]) || 1);
    }),
    frequencyUnit,
    unit: typeof header.AmplUnits === "string" ? header.AmplUnits : "dBm",
    rbwHz: curve.rbw * (hzPer(frequencyUnit) ?? NaN),
    instrument: typeof model === "string" ? excerpt(model) : undefined,
    notes,
  });
  const ofCurve = (curve: Curve): Required<Contents> =>
    sweepsFrom(
      sweeps.map((record) => [() => traceOf(record, curve)]),
      file,
    );
  if (curves.length > 1) return { traces: curves.map((curve) => ofCurve(curve).mean) };
  const [curve] = curves as [Curve];
  const { traces, mean } = ofCurve(curve);
  const held = holds.map((record) => (): RawTrace => ({ ...traceOf(record, curve), detector: "max-hold" }));
  return { traces: [...traces, ...held], mean };
}

export const sdb3: Document = {
  name: "shure-sdb3",
  matches: (bytes) => startOf(bytes).startsWith(MAGIC),
  read: (bytes, file) => readSdb3(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), file),
};
