/** The database file and its troubles. Once a write fails, nothing more is written until `mend` succeeds. */
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Clock } from "../base/clock.js";
import { InputError, messageOf } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import { Database, FILE_NAME, fileStamp, isDamage } from "./database.js";
import { lockFolder } from "./lock.js";

const SET_ASIDE = `${FILE_NAME}.damaged-`;
/** A larger file would hold up the start, so its damage is found when it is reached. */
const MOST_CHECKED_BYTES = 32e6;
/** A disk with room for less than this would fail again at once. */
const PROBE_BYTES = 1 << 17;

export interface DiskHooks {
  /** Takes what it can from a file that is damaged or cannot be written. May throw. */
  salvage(db: Database | undefined, damaged: boolean): void;
  /** Inside a transaction on a newly opened file: reads its state, and writes what memory holds. */
  load(db: Database): void;
}

export class Disk {
  /** Why nothing can be written. */
  problem: string | undefined;
  private db: Database | undefined;
  private unlock: (() => void) | undefined;
  private damaged = false;
  private closed = false;
  private readonly path: string;

  constructor(
    private readonly dataDir: string,
    private readonly hooks: DiskHooks,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {
    this.path = join(dataDir, FILE_NAME);
  }

  get locked(): boolean {
    return this.unlock !== undefined;
  }

  /** Throws only an InputError: another daemon has the folder, or the file is not ours to write. */
  start(): void {
    // The second try follows damage, with a new file.
    for (let tries = 0; tries === 0 || (this.damaged && tries < 2); tries++) {
      try {
        this.open();
      } catch (error) {
        if (error instanceof InputError) {
          this.close();
          throw error;
        }
        this.fail(error);
      }
    }
    if (this.problem && !this.damaged) this.salvage();
  }

  /** Tries again after a failure. Says whether it has just come right. */
  mend(): boolean {
    if (!this.problem || this.closed) return false;
    try {
      this.open();
      this.log.info(`The record in ${this.dataDir} is being written again`);
    } catch (error) {
      this.fail(error);
    }
    return !this.problem;
  }

  read<T>(work: (db: Database) => T): T | undefined {
    try {
      return this.db && work(this.db);
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  /** Says whether it was written. */
  write(how: "durably" | "lazily", work: (db: Database) => void): boolean {
    const { db } = this;
    if (!db || this.problem) return false;
    try {
      db[how](() => work(db));
      return true;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  /** The damaged files that nobody has yet moved out of the folder. */
  setAside(): string[] {
    try {
      return readdirSync(this.dataDir).filter((name) => name.startsWith(SET_ASIDE) && !/-(wal|shm)$/.test(name));
    } catch {
      return [];
    }
  }

  close(): void {
    this.closed = true;
    this.db?.close();
    this.unlock?.();
    this.db = this.unlock = undefined;
  }

  private open(): void {
    mkdirSync(this.dataDir, { recursive: true });
    this.unlock ??= lockFolder(this.dataDir);
    if (this.damaged) this.moveAside();
    if (!this.db || this.db.sqlite.readonly) {
      this.db?.close();
      this.db = undefined;
      this.db = Database.open(this.path);
      const small = statSync(this.path).size <= MOST_CHECKED_BYTES;
      const found = small ? String(this.db.sqlite.pragma("quick_check(1)", { simple: true })) : "ok";
      if (found !== "ok") throw Object.assign(new Error(found), { code: "SQLITE_CORRUPT" });
    }
    const { db, problem } = this;
    // Emptying the log may itself make room.
    if (problem) db.sqlite.pragma("wal_checkpoint(PASSIVE)");
    db.durably(() => {
      if (problem) db.run("INSERT OR REPLACE INTO traces VALUES ('', 'probe', randomblob(?))", PROBE_BYTES);
      db.run("DELETE FROM traces WHERE kind = 'probe'");
      this.hooks.load(db);
    });
    this.problem = undefined;
  }

  private salvage(): void {
    try {
      if (existsSync(this.path)) this.db ??= Database.readOnly(this.path);
    } catch (error) {
      this.log.warn(`Nothing can be read from ${this.path}: ${messageOf(error)}`);
    }
    this.hooks.salvage(this.db, this.damaged);
  }

  private moveAside(): void {
    this.salvage();
    const stamp = fileStamp(this.clock.wallMs());
    let aside = join(this.dataDir, SET_ASIDE + stamp);
    for (let n = 2; existsSync(aside); n++) aside = join(this.dataDir, `${SET_ASIDE}${stamp}.${n}`);
    try {
      // While still open: SQLite deletes the log as it closes, unless the file has moved.
      for (const ending of ["", "-wal", "-shm"]) {
        if (existsSync(this.path + ending)) renameSync(this.path + ending, aside + ending);
      }
    } finally {
      this.db?.close();
      this.db = undefined;
    }
    this.damaged = false;
    this.log.error(`The damaged database was set aside as ${aside}`);
  }

  private fail(error: unknown): void {
    this.damaged ||= isDamage(error);
    if (!this.problem) this.log.error(`The record in ${this.dataDir} cannot be written: ${messageOf(error)}`);
    this.problem = messageOf(error).replace(/\.$/, "");
  }
}
