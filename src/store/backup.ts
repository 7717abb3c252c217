import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { InputError, messageOf } from "../base/errors.js";
import { Database, fileStamp } from "./database.js";
import { packFloors } from "./floors.js";
import { explained } from "./reader.js";
import { markBackup } from "./restored.js";

export interface Backup {
  path: string;
  events: number;
  noiseFloors: number;
  bytes: number;
}

function sync(path: string): void {
  const fd = openSync(path, "r");
  try {
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** Adds the noise floors to a sound copy, and counts what it holds. */
function finish(path: string, dataDir: string, wallMs: number): Pick<Backup, "events" | "noiseFloors"> {
  const copy = new Sqlite(path);
  try {
    // Without a log, the copy is one file that can be read anywhere.
    copy.pragma("journal_mode = DELETE");
    const found = String(copy.pragma("integrity_check(1)", { simple: true }));
    if (found !== "ok") throw new Error(`the record is damaged (${found})`);
    const events = copy.prepare("SELECT count(*) FROM events").pluck().get() as number;
    markBackup(copy, wallMs);
    return { events, noiseFloors: packFloors(copy, dataDir) };
  } finally {
    copy.close();
  }
}

/** Copies one moment of a store. The copy takes its name only once it is whole and synced. */
export async function backUp(dataDir: string, target: string, wallMs: number): Promise<Backup> {
  const isFolder = target.endsWith("/") || (existsSync(target) && statSync(target).isDirectory());
  const path = isFolder ? join(target, `maskwatch-${fileStamp(wallMs)}.db`) : target;
  if (existsSync(path)) throw new InputError(`${path} already exists. Give another name, or remove it first.`);
  const source = explained(dataDir, (file) => Database.readOnly(file));
  const partial = `${path}.${process.pid}.partial`;
  try {
    // An open read holds the moment; without it, each write by the daemon would start the copy again.
    source.sqlite.exec("BEGIN; SELECT count(*) FROM sqlite_schema");
    await source.sqlite.backup(partial);
    source.close();
    const counts = finish(partial, dataDir, wallMs);
    sync(partial);
    renameSync(partial, path);
    sync(dirname(path));
    return { path, ...counts, bytes: statSync(path).size };
  } catch (error) {
    source.close();
    if (existsSync(partial)) rmSync(partial);
    throw new InputError(`No copy was made at ${path}: ${messageOf(error)}. Check the folder, and its free space.`);
  }
}
