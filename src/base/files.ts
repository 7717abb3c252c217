import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { codeOf, InputError, messageOf } from "./errors.js";

const CHUNK_BYTES = 1 << 18;
const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  EISDIR: "it is a folder. Name a file in it.",
  EACCES: "this user may not read it. Check its permissions.",
};

/** A user's file, or standard input for "-". Counted while read, since a pipe or device has no size to ask for. */
export function readInput(path: string, maxBytes: number): Buffer {
  let fd: number | undefined;
  try {
    fd = path === "-" ? 0 : openSync(path, "r");
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let total = 0; total <= maxBytes;) {
      const count = readSome(fd, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  } finally {
    if (fd) closeSync(fd);
  }
  throw new InputError(`${path} is over the limit of ${maxBytes / 2 ** 20} MB. Check that it is the right file.`);
}

export function writeOutput(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${messageOf(error)}. Name a file in a folder that you may write to.`);
  }
}

function readSome(fd: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(fd, into);
    } catch (error) {
      // A pipe inherited in non-blocking mode has nothing yet.
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
