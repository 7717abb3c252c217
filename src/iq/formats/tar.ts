/** Finds the files in a tar archive by their headers alone, where a library would stream through all their bytes. */
import { InputError } from "../../base/errors.js";
import type { Source } from "../../base/source.js";
import { isTar } from "./detect.js";

const BLOCK = 512;
const MOST_ENTRIES = 2000;
const MOST_HEADER_BYTES = 65_536;

export interface Entry {
  path: string;
  start: number;
  size: number;
}

const textOf = (bytes: Buffer): string => bytes.toString().split("\0", 1).join("");

/** Plain files only: a link could lead anywhere. */
export function* entriesOf(source: Source, name: string): Generator<Entry> {
  let next: { path?: string; size?: string } = {};
  for (let at = 0, count = 0; count < MOST_ENTRIES; count++) {
    const head = source.read(at, BLOCK);
    if (head.length < BLOCK || head[0] === 0) return;
    const field = (from: number, length: number): string => textOf(head.subarray(from, from + length));
    const own = head[124] === 0x80 ? Number(head.readBigUInt64BE(128)) : parseInt(field(124, 12), 8);
    const size = next.size === undefined ? own : Number(next.size);
    if (!isTar(head) || !Number.isSafeInteger(size) || size < 0) {
      throw new InputError(`${name} is a damaged archive. Make or copy it again.`);
    }
    const [type, start] = [field(156, 1), at + BLOCK];
    const prefix = head[262] === 0 ? field(345, 155) : "";
    if (type === "0" || type === "") yield { path: next.path ?? (prefix && `${prefix}/`) + field(0, 100), start, size };
    // A pax or GNU header gives what does not fit in the one after it.
    const body = type === "x" || type === "L" ? textOf(source.read(start, Math.min(size, MOST_HEADER_BYTES))) : "";
    const record = (key: string): string | undefined => new RegExp(`^\\d{1,9} ${key}=(.*)$`, "m").exec(body)?.[1];
    next = type === "L" ? { path: body } : { path: record("path"), size: record("size") };
    at = start + Math.ceil(size / BLOCK) * BLOCK;
  }
}
