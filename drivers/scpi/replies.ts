/** From an analyzer's bytes to text, numbers and levels. */
import { type Detector, DeviceError } from "../contract.js";
import type { Parser } from "../links/wire.js";
import { quoted } from "../sweeps.js";
import type { Dialect } from "./dialects.js";

const LF = 0x0a;
const HASH = 0x23;
const PROMPT = 0x3e;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** SCPI writes 9.91e37 for "not a number", and some makers -999 or the like for "not swept". */
const LARGEST_LEVEL_DB = 300;
const FEWEST_POINTS = 11;

const DETECTORS: [RegExp, Detector][] = [
  [/^(RMS|RAV)/, "rms"],
  [/^(AVER|VAV)/, "average"],
  [/^SAMP/, "sample"],
  [/^NEG/, "negative-peak"],
  [/^(POS|PEAK|APE|QPE)/, "peak"],
  [/^(NORM|AUTO)/, "normal"],
];

/** What 0 dBm reads as in each unit, in 50 ohms. */
const ZERO_DBM: Record<string, number> = { DBM: 0, DBMV: 46.99, DBUV: 106.99, DBMA: 13.01, DBUA: 73.01, DBPW: 90 };

/** One line, or one block's payload ("#0" has none). Blank lines, NULs and a telnet prompt before it are skipped. */
export const reply: Parser<Buffer> = (received) => {
  const start = received.findIndex((byte) => byte > 0x20 && byte !== PROMPT);
  if (start < 0) return undefined;
  const digits = received[start] === HASH ? (received[start + 1] ?? 0) - 0x30 : 0;
  if (received[start] === HASH && digits === 0) return { value: Buffer.alloc(0), usedBytes: start + 2 };
  if (digits < 1 || digits > 9) {
    const end = received.indexOf(LF, start);
    return end < 0 ? undefined : { value: Buffer.from(received.subarray(start, end)), usedBytes: end + 1 };
  }
  const payload = start + 2 + digits;
  if (received.length < payload) return undefined;
  const length = received.toString("latin1", start + 2, payload);
  if (!/^\d+$/.test(length)) throw new DeviceError("garbled", "The analyzer sent a block with no length.");
  const end = payload + Number(length);
  return received.length < end ? undefined : { value: Buffer.from(received.subarray(payload, end)), usedBytes: end };
};

export function textOf(bytes: Buffer): string {
  return bytes.toString("latin1").replaceAll("\0", "").trim();
}

export function numberOf(text: string, query: string): number {
  const bare = text.replace(/\s*(hz|db|s)$/i, "");
  if (NUMBER.test(bare)) return Number(bare);
  throw new DeviceError("garbled", `The analyzer answered ${query} with ${quoted(text)}, which is not a number.`);
}

export function detectorOf(text: string, averageType = ""): Detector | null {
  const word = text.replaceAll('"', "").toUpperCase();
  if (word.startsWith("AVER") && /^"?(POW|RMS)/i.test(averageType)) return "rms";
  return DETECTORS.find(([pattern]) => pattern.test(word))?.[1] ?? null;
}

/** How far over dBm the analyzer's levels read, from its answer to the unit query. Undefined if that names no unit. */
export function unitOffsetDb(text = ""): number | undefined {
  const word = text.replaceAll('"', "").toUpperCase();
  if (!/^(DB|(W|WATTS?|V|VOLTS?|A|AMP\w*)$)/.test(word)) return undefined;
  if (word in ZERO_DBM) return ZERO_DBM[word];
  throw new DeviceError("refused", `The analyzer's unit is ${quoted(text)}, and it stays so. Set its unit to dBm.`);
}

function decode(payload: Buffer, encoding: Dialect["encoding"] = "ascii"): Float64Array {
  if (encoding === "ascii") {
    const text = textOf(payload).replace(/,$/, "");
    // With only these characters, Number() takes nothing that numberOf would refuse, except a blank as 0.
    const isPlain = !/[^\s\d.,e+-]/i.test(text);
    const fields = text.split(",");
    const levels = new Float64Array(fields.length);
    for (let i = 0; i < levels.length; i++) {
      const field = fields[i] as string;
      levels[i] = (isPlain && Number(field)) || numberOf(field.trim(), "the trace query");
    }
    return levels;
  }
  if (payload.length % 4 !== 0 || /^[\s\d.,e+-]+$/i.test(payload.toString("latin1"))) {
    throw new DeviceError("garbled", `The analyzer's trace is not in the format that was set, ${encoding}.`);
  }
  return new Float64Array(payload.length / 4).map((_, i) => {
    if (encoding === "int32-le") return payload.readInt32LE(4 * i) / 1000;
    return encoding === "float32-le" ? payload.readFloatLE(4 * i) : payload.readFloatBE(4 * i);
  });
}

export function levelsOf(payload: Buffer, encoding?: Dialect["encoding"]): Float64Array {
  if (payload.length === 0) throw new DeviceError("refused", "The analyzer says that it has no valid trace.");
  const levels = decode(payload, encoding);
  if (levels.length < FEWEST_POINTS) throw new DeviceError("garbled", "The analyzer sent a trace with too few points.");
  if (levels.every((level) => level >= 0 && level < 10)) {
    throw new DeviceError("refused", "The analyzer's trace is empty, or in watts or volts. Set its unit to dBm.");
  }
  for (let i = 0; i < levels.length; i++) if (!(Math.abs(levels[i] as number) < LARGEST_LEVEL_DB)) levels[i] = NaN;
  return levels;
}
