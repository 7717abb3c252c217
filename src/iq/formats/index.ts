/** Reads as much of a recording as is used. */
import { MOST_SAMPLE_RATE_HZ, usedSamples, wantedSamples } from "../../../drivers/capture/amounts.js";
import { bytesOf, type Datatype, extensionOf, metaNameOf, parseDatatype } from "../../../drivers/capture/datatypes.js";
import { InputError } from "../../base/errors.js";
import { figure, formatHz, listOf } from "../../base/format.js";
import type { Source } from "../../base/source.js";
import { type Capture, SHORTEST_S } from "../capture.js";
import { HEAD_BYTES, isTar, isWav } from "./detect.js";
import { baseName, type CaptureOptions, type Layout } from "./layout.js";
import { archiveLayout, pairLayout } from "./sigmf.js";
import { wavLayout } from "./wav.js";

const LEAST_RATE_HZ = 100e3;
const MOST_CENTRE_HZ = 100e9;
/** No receiver gives more, and its square is still far from overflowing. */
const MOST_VALUE = 1e12;
const NEEDS = [
  ["sampleRateHz", "sample rate", "--sample-rate"],
  ["centreHz", "centre frequency", "--center"],
  ["datatype", "datatype", "--datatype"],
] as const;

export interface CaptureFile {
  format: string;
  datatype: Datatype;
  capture: Capture;
  /** What the capture was read from. */
  bytes: Buffer;
  /** The whole recording's length. Null for a pipe. */
  recordedS: number | null;
  instrument?: string;
  /** Set where the file is truncated. It is among the warnings too. */
  cutShort?: string;
  warnings: string[];
}

function layoutOf(source: Source, options: CaptureOptions): Layout {
  const { name } = options;
  const [head, extension] = [source.read(0, HEAD_BYTES), extensionOf(name)];
  if (!head.length) throw new InputError(`${name} is empty. Record it again.`);
  if (isWav(head)) return wavLayout(source, name);
  if (isTar(head)) return archiveLayout(source, options);
  if (extension === "sigmf-meta") return pairLayout(source, name, options);
  if (/^(wav|rf64|sigmf)$/.test(extension)) {
    const kind = extension === "sigmf" ? "an uncompressed tar archive" : "a WAV file";
    throw new InputError(`${name} is truncated, or is not ${kind}. Record or copy it again.`);
  }
  const meta = extension === "sigmf-data" && options.beside?.(baseName(metaNameOf(name)));
  if (meta) return pairLayout(meta, metaNameOf(name), options);
  return { format: "raw IQ", source, start: 0, datatype: parseDatatype(extension) };
}

function settingsOf(layout: Layout, options: CaptureOptions) {
  const { name, sampleRateHz = layout.sampleRateHz, centreHz = layout.centreHz, datatype = layout.datatype } = options;
  if (sampleRateHz === undefined || centreHz === undefined || !datatype) {
    const missing = NEEDS.filter(([key]) => (options[key] ?? layout[key]) === undefined);
    const orMeta =
      layout.format === "raw IQ" && extensionOf(name) === "sigmf-data" ? ", or its .sigmf-meta file with it" : "";
    const [what, flags] = [missing.map(([, words]) => words), missing.map(([, , flag]) => flag)];
    throw new InputError(`${name} does not state its ${listOf(what, "or")}. Give ${listOf(flags)}${orMeta}.`);
  }
  if (!(sampleRateHz >= LEAST_RATE_HZ && sampleRateHz <= MOST_SAMPLE_RATE_HZ)) {
    const fault = sampleRateHz < LEAST_RATE_HZ ? "too narrow for a 6 MHz channel" : "over the limit of 250 MHz";
    throw new InputError(
      `${name} has a sample rate of ${formatHz(sampleRateHz)}, which is ${fault}. If that is wrong, give --sample-rate with its unit, such as 8MHz.`,
    );
  }
  if (!(centreHz > sampleRateHz / 2 && centreHz < MOST_CENTRE_HZ)) {
    throw new InputError(
      `${name} is centred on ${formatHz(centreHz)}, which is no TV frequency. Give --center with its unit, such as 551MHz.`,
    );
  }
  return { sampleRateHz, centreHz, datatype };
}

export function readCapture(file: Source, options: CaptureOptions): CaptureFile {
  const { name } = options;
  const layout = layoutOf(file, options);
  const { format, source, start, length = Infinity, leastSize = 0, channels = 1, instrument, notes = [] } = layout;
  const { sampleRateHz, centreHz, datatype } = settingsOf(layout, options);
  const sampleBytes = 2 * channels * bytesOf(datatype);
  const asked = Math.min(length, wantedSamples(sampleRateHz) * sampleBytes);
  const read = source.read(start, asked);
  const size = source.size ?? (read.length < asked ? start + read.length : Infinity);
  const held = Math.max(0, Math.min(length, size - start));

  let cutShort: string | undefined;
  if (size < leastSize)
    cutShort = `The capture is truncated: ${leastSize - size} bytes or more are missing from its end.`;
  else if (held % sampleBytes) cutShort = `The capture is truncated part way through a sample, or is not ${datatype}.`;
  cutShort &&= `${cutShort} Record or copy it again.`;
  const count = Math.floor(read.length / sampleBytes);
  if (count < Math.floor(SHORTEST_S * sampleRateHz)) {
    const lasts = `${figure((1000 * count) / sampleRateHz, 2)} ms, and at least ${1000 * SHORTEST_S} ms is needed`;
    throw new InputError(`${name} is too short: it lasts ${lasts}. ${cutShort ?? "Record 25 ms or more."}`);
  }
  const bytes = read.subarray(Math.max(0, count - usedSamples(sampleRateHz)) * sampleBytes, count * sampleBytes);
  const { samples, step } = decode(bytes, datatype, sampleBytes);
  if (samples.some((value) => !(Math.abs(value) < MOST_VALUE))) {
    throw new InputError(
      `${name} holds values that no receiver gives, so it is damaged or is not ${datatype}. Check the datatype.`,
    );
  }
  return {
    format,
    datatype,
    capture: { samples, sampleRateHz, centreHz, step },
    bytes,
    recordedS: Number.isFinite(held) ? Math.floor(held / sampleBytes) / sampleRateHz : null,
    instrument,
    cutShort,
    warnings: cutShort ? [cutShort, ...notes] : notes,
  };
}

function decode(bytes: Buffer, datatype: Datatype, sampleBytes: number): Pick<Capture, "samples" | "step"> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [width, little] = [bytesOf(datatype), !datatype.endsWith("_be")];
  const readers = {
    cf: (at: number) => (width === 4 ? view.getFloat32(at, little) : view.getFloat64(at, little)),
    ci: (at: number) =>
      width === 1 ? view.getInt8(at) : width === 2 ? view.getInt16(at, little) : view.getInt32(at, little),
    cu: (at: number) =>
      width === 1 ? view.getUint8(at) : width === 2 ? view.getUint16(at, little) : view.getUint32(at, little),
  };
  const kind = datatype.slice(0, 2) as keyof typeof readers;
  const step = kind === "cf" ? 0 : 2 / 256 ** width;
  const [valueAt, scale, zero] = [readers[kind], step || 1, kind === "cu" ? 1 - step / 2 : 0];
  const samples = new Float64Array((2 * bytes.length) / sampleBytes);
  for (let n = 0, at = 0; n < samples.length; n += 2, at += sampleBytes) {
    samples[n] = valueAt(at) * scale - zero;
    samples[n + 1] = valueAt(at + width) * scale - zero;
  }
  return { samples, step };
}
