/** The RF Explorer's stream: lines of text among binary frames, which may be joined at any byte. */
import type { Parser } from "../links/wire.js";

export const MOST_POINTS = 4096;
const ABANDONED = Buffer.from([0xff, 0xfe, 0xff, 0xfe, 0x00]);
const LONGEST_LINE = 200;
const FRAME = "$".charCodeAt(0);
const LINE_STARTS = Buffer.from("#(");

export interface Config {
  startHz: number;
  stepHz: number;
  points: number;
  /** 0 is the analyzer. */
  mode: number;
  lowestHz: number;
  highestHz: number;
  /** Older firmware leaves out the RBW and the calculator. */
  rbwHz: number | null;
  offsetDb: number;
  calculator: number | null;
  onExpansion: boolean;
}

export type Message =
  | { type: "sweep"; samples: Buffer }
  | { type: "config"; config: Config }
  | { type: "model"; main: number; expansion: number; firmware: string }
  | { type: "input"; stage: number }
  | { type: "banner" }
  | { type: "other" };

const OTHER: Message = { type: "other" };

/** Built as bytes: the length and some arguments are binary. */
export function command(text: string, ...bytes: number[]): Buffer {
  const body = Buffer.concat([Buffer.from(text, "latin1"), Buffer.from(bytes)]);
  return Buffer.concat([Buffer.from([0x23, body.length + 2]), body]);
}

/** Anything that proves not to be a message is passed over, one possible start at a time. */
export const message: Parser<Message> = (received) => {
  const start = received.findIndex((byte) => byte === FRAME || LINE_STARTS.includes(byte));
  if (start !== 0) return { value: OTHER, usedBytes: start < 0 ? received.length : start };
  return received[0] === FRAME ? frame(received) : line(received);
};

const SKIP = { value: OTHER, usedBytes: 1 };

const frame: Parser<Message> = (received) => {
  if (received.length < 4) return undefined;
  const [, , first = 0, second = 0] = received;
  const kind = received.toString("latin1", 1, 2);
  const layouts: Record<string, [header: number, count: number]> = {
    S: [3, first],
    s: [3, 16 * first || 4096],
    z: [4, 256 * first + second],
    C: [4, second],
    q: [3, first],
    D: [2, 1024],
  };
  const [header, count] = layouts[kind] ?? [0, Infinity];
  if (count > MOST_POINTS) return SKIP;
  const end = header + count;
  const abandonedAt = received.subarray(0, end + 1 + ABANDONED.length).indexOf(ABANDONED);
  if (abandonedAt >= 0) return { value: OTHER, usedBytes: abandonedAt + ABANDONED.length };
  if (received.length < end + 2) return undefined;
  if (received.toString("latin1", end, end + 2) !== "\r\n") return SKIP;
  const samples = Buffer.from(received.subarray(header, end));
  return { value: "Ssz".includes(kind) ? { type: "sweep", samples } : OTHER, usedBytes: end + 2 };
};

const line: Parser<Message> = (received) => {
  const head = received.toString("latin1", 0, LONGEST_LINE);
  // A "#" or "$" further on starts the real message, and what came before was the tail of a sweep.
  const [, text = "", ending = ""] = /^(.[ -"%-~]*)(\r\n|\r?$)?/.exec(head) ?? [];
  if (ending === "\r\n") return { value: lineOf(text), usedBytes: text.length + 2 };
  return text.length + ending.length === received.length && received.length < LONGEST_LINE ? undefined : SKIP;
};

function lineOf(text: string): Message {
  if (text.startsWith("(C) Ariel Rocholl")) return { type: "banner" };
  if (/^#a[012]$/.test(text)) return { type: "input", stage: Number(text[2]) };
  const model = /^#C2-M:(\d+),(\d+),(.*)/.exec(text);
  if (model) return { type: "model", main: Number(model[1]), expansion: Number(model[2]), firmware: model[3] ?? "" };
  if (!/^#C2-[Ff]:-?\d+(, *-?\d+){9,}$/.test(text)) return OTHER;
  const fields = text.slice(6).split(",").map(Number);
  const [startKhz = 0, stepHz = 0, , , points = 0, expansion, mode = 0, lowestKhz = 0, highestKhz = 0] = fields;
  const [rbwKhz, offsetDb = 0, calculator = null] = fields.slice(10);
  if (stepHz <= 0 || points < 2) return OTHER;
  const config = {
    startHz: startKhz * 1000,
    stepHz,
    points,
    mode,
    lowestHz: lowestKhz * 1000,
    highestHz: highestKhz * 1000,
    rbwHz: rbwKhz ? rbwKhz * 1000 : null,
    offsetDb,
    calculator,
    onExpansion: expansion === 1,
  };
  return { type: "config", config };
}
