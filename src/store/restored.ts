/** A backup is marked, since the holds and acknowledgements in it may have ended by the time that it is restored. */
import type Sqlite from "better-sqlite3";
import type { Database } from "./database.js";
import { lastSeq } from "./events.js";

export const BACKUP_KEY = "backup/madeMs";
/** Time to carry a record to a new computer. */
const FRESH_FOR_MS = 3_600_000;

export function markBackup(copy: Sqlite.Database, wallMs: number): void {
  copy.prepare("INSERT OR REPLACE INTO state VALUES (?, ?)").run(BACKUP_KEY, JSON.stringify(wallMs));
}

/** `usedSeq` is the highest event number that the folder may have given out, if it has given any. */
export function isStaleBackup(db: Database, madeMs: unknown, usedSeq: number | undefined, wallMs: number): boolean {
  if (typeof madeMs !== "number") return false;
  return Math.abs(wallMs - madeMs) > FRESH_FOR_MS || (usedSeq ?? 0) > lastSeq(db);
}
