/** Standard output that never makes the daemon wait. What a slow reader cannot take is held a little, then dropped. */
import { constants, fstatSync, openSync, writeSync } from "node:fs";
import { codeOf } from "./errors.js";

const MOST_HELD_BYTES = 2 ** 18;
const RETRY_MS = 100;

/** Since the process began. */
export const logLines = { dropped: 0 };

function openWithoutWaiting(): number {
  const stats = fstatSync(1);
  if (stats.isFile()) return 1;
  try {
    // A description of our own, so that the shell's terminal or pipe is left as it was.
    if (!stats.isSocket())
      return openSync("/proc/self/fd/1", constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch {
    // There is no /proc, or it belongs to another user.
  }
  // Node makes a pipe or a socket non-blocking as it opens this stream.
  return process.stdout.fd;
}

export class Stdout {
  private readonly fd = openWithoutWaiting();
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private unreported = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `onResumed` is told how many lines were dropped, once lines are being taken again. */
  constructor(private readonly onResumed: (dropped: number) => void) {}

  /** At once where it can be, so that a process which is killed has lost no line. */
  write(line: string): void {
    const bytes = Buffer.from(line);
    if (this.held.length && this.heldBytes + bytes.length > MOST_HELD_BYTES) return this.drop(1);
    this.held.push(bytes);
    this.heldBytes += bytes.length;
    this.flush();
  }

  private flush(): void {
    try {
      for (let next = this.held[0]; next; next = this.held[0]) {
        const written = writeSync(this.fd, next);
        this.heldBytes -= written;
        if (written < next.length) this.held[0] = next.subarray(written);
        else this.held.shift();
      }
    } catch (error) {
      if (codeOf(error) === "EAGAIN") return this.retryLater();
      // The reader has gone, or the disk is full.
      this.heldBytes = 0;
      return this.drop(this.held.splice(0).length);
    }
    const { unreported } = this;
    this.unreported = 0;
    if (unreported) this.onResumed(unreported);
  }

  private retryLater(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.flush();
    }, RETRY_MS).unref();
  }

  private drop(lines: number): void {
    this.unreported += lines;
    logLines.dropped += lines;
  }
}
