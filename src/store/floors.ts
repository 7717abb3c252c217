/** Measured noise floors are files beside the database. A backup is one file, so it carries them as rows. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type Sqlite from "better-sqlite3";
import type { Database } from "./database.js";

const FOLDER = "noise-floor";
const PREFIX = `file/${FOLDER}/`;

/** Gives how many there were. */
export function packFloors(copy: Sqlite.Database, dataDir: string): number {
  const folder = join(dataDir, FOLDER);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".json")) : [];
  const insert = copy.prepare("INSERT OR REPLACE INTO state VALUES (?, ?)");
  for (const name of names) insert.run(PREFIX + name, JSON.stringify(readFileSync(join(folder, name), "utf8")));
  return names.length;
}

/** Inside a transaction on a file that may be a restored backup. A floor that is already there is newer, and stays. */
export function unpackFloors(db: Database, dataDir: string): void {
  const sql = "DELETE FROM state WHERE key GLOB ? RETURNING key, json";
  for (const { key, json } of db.rows<{ key: string; json: string }>(sql, `${PREFIX}*`)) {
    const path = join(dataDir, FOLDER, basename(key));
    mkdirSync(join(dataDir, FOLDER), { recursive: true });
    if (!existsSync(path)) writeFileSync(path, String(JSON.parse(json)), { flush: true });
  }
}
