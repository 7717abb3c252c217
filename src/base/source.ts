import { InputError } from "./errors.js";

/** Bytes that are read in parts, since there may be gigabytes of them. */
export interface Source {
  /** Undefined for a pipe. */
  size: number | undefined;
  /** Shorter than asked for only at the end. */
  read(offset: number, length: number): Buffer;
}

export function wholeOf(source: Source, name: string, maxBytes: number): Buffer {
  const bytes = (source.size ?? 0) > maxBytes ? undefined : source.read(0, maxBytes + 1);
  if (bytes && bytes.length <= maxBytes) return bytes;
  throw new InputError(`${name} is over the limit of ${maxBytes / 2 ** 20} MB. Check that it is the right file.`);
}

export function sourceOf(bytes: Buffer): Source {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}
