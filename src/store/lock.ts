import { truncateSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { codeOf, InputError } from "../base/errors.js";
import { isDamage } from "./database.js";

function hold(path: string): () => void {
  const file = new Sqlite(path, { timeout: 250 });
  try {
    file.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => void file.close();
  } catch (error) {
    file.close();
    if (codeOf(error) !== "SQLITE_BUSY") throw error;
    throw new InputError(`Another maskwatch is already running, and holds ${path}. Stop it, or give another dataDir.`);
  }
}

/**
 * Takes the folder for this daemon, and gives the way to let go. The lock is the kernel's, held through an empty
 * SQLite file, so it ends with the process however that ends, and needs no room on the disk.
 */
export function lockFolder(dataDir: string): () => void {
  const path = join(dataDir, "maskwatch.lock");
  try {
    return hold(path);
  } catch (error) {
    if (!isDamage(error)) throw error;
    truncateSync(path);
    return hold(path);
  }
}
