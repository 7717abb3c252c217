/**
 * Event numbers. They are reserved ahead in a file of their own, because events go out even while the database
 * cannot take them, and a database may be lost or replaced by an older backup.
 */
import { closeSync, constants, fsyncSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Clock } from "../base/clock.js";

const BLOCK = 100;
const DIGITS = 16;

export class Sequence {
  private readonly path: string;
  private last = 0;
  private reserved = 0;
  /** Only the holder of the folder's lock may write the file. */
  private owned = false;

  constructor(
    dataDir: string,
    private readonly clock: Clock,
  ) {
    this.path = join(dataDir, "maskwatch.seq");
  }

  /** `stored` is the database's highest number, or undefined if that cannot be known. */
  resume(stored: number | undefined): void {
    const ceiling = this.reservedTo();
    if (ceiling === undefined && stored === undefined) this.leap();
    // On recovery the ceiling is our own reservation, which need not be skipped.
    this.last = Math.max(this.last, stored ?? 0, this.owned ? 0 : (ceiling ?? 0));
    this.owned = true;
    this.write(this.last + BLOCK);
  }

  /** Goes on from another folder's numbers. */
  skipTo(last: number): void {
    this.last = Math.max(this.last, last);
    this.write(this.last + BLOCK);
  }

  next(): number {
    if (this.reserved - this.last < BLOCK / 2) this.write(this.last + BLOCK);
    if (this.last >= this.reserved) this.leap();
    return ++this.last;
  }

  /** What the file says. No higher number has been used. */
  reservedTo(): number | undefined {
    try {
      const text = readFileSync(this.path, "latin1");
      return /^\d{16}\n$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Gives back what was not used, so that only a crash leaves a gap. */
  close(): void {
    this.write(this.last);
    this.owned = false;
  }

  /** With nothing to go by, the time in milliseconds is above any number that an earlier run can have used. */
  private leap(): void {
    this.last = Math.max(this.last, Math.floor(this.clock.wallMs()));
  }

  private write(ceiling: number): void {
    if (!this.owned) return;
    try {
      // In place and at one length, so that it works on a full disk.
      const fd = openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o644);
      try {
        writeSync(fd, `${String(ceiling).padStart(DIGITS, "0")}\n`, 0);
        fsyncSync(fd);
        this.reserved = ceiling;
      } finally {
        closeSync(fd);
      }
    } catch {
      // `next` leaps once the reservation runs out.
    }
  }
}
