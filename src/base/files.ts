import { closeSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, InputError, messageOf } from "./errors.js";
import { type Source, wholeOf } from "./source.js";

const CHUNK_BYTES = 1 << 18;
const MOST_KEPT_BYTES = 128 * 2 ** 20;
const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  EISDIR: "it is a folder. Name a file in it.",
  EACCES: "this user may not read it. Check its permissions.",
};

function reading<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  }
}

/** A user's file, or standard input for "-". */
export function openInput(path: string): Source {
  const status = path === "-" ? undefined : reading(path, () => statSync(path));
  return status?.isFile() && status.size > 0 ? fileSource(path, status.size) : streamSource(path);
}

/** A plain file in the same folder as `path`, if there is one. */
export function openBeside(path: string, name: string): Source | undefined {
  const other = join(dirname(path), name);
  const status = reading(other, () => statSync(other, { throwIfNoEntry: false }));
  return status?.isFile() ? fileSource(other, status.size) : undefined;
}

export const readInput = (path: string, maxBytes: number): Buffer => wholeOf(openInput(path), path, maxBytes);

function fileSource(path: string, size: number): Source {
  const read = (offset: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - offset)));
    const fd = openSync(path, "r");
    try {
      return bytes.subarray(0, bytes.length && readSync(fd, bytes, 0, bytes.length, offset));
    } finally {
      closeSync(fd);
    }
  };
  return { size, read: (offset, length) => reading(path, () => read(offset, length)) };
}

/** A pipe or device cannot go back, so what has been read of it is kept. */
function streamSource(path: string): Source {
  let fd = path === "-" ? 0 : reading(path, () => openSync(path, "r"));
  let kept = Buffer.alloc(0);
  const read = (offset: number, length: number): Buffer => {
    const [chunks, chunk] = [[kept], Buffer.allocUnsafe(CHUNK_BYTES)];
    for (let total = kept.length; fd >= 0 && total < offset + length;) {
      if (total > MOST_KEPT_BYTES) throw new Error("what is needed lies too far into the stream. Save it as a file.");
      const count = readSome(fd, chunk);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
      if (count > 0) continue;
      if (fd > 0) closeSync(fd);
      fd = -1;
    }
    if (chunks.length > 1) kept = Buffer.concat(chunks);
    return kept.subarray(offset, offset + length);
  };
  return { size: undefined, read: (offset, length) => reading(path, () => read(offset, length)) };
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
