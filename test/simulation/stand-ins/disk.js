/** Real SQLite files, whose statements fail when the simulated disk does. */
import { existsSync, readdirSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { stage } from "./stage.js";

const ERRORS = {
  full: ["database or disk is full", "SQLITE_FULL"],
  locked: ["database is locked", "SQLITE_BUSY"],
};

function guard(database, sql, isWrite) {
  const { world } = stage;
  if (!world || world.isInspecting) return;
  world.process.databases.add(database);
  if (!database.name.endsWith(".db") || sql === "ROLLBACK") return;
  if (sql === "BEGIN IMMEDIATE") world.writing();
  const state = world.process.alive ? world.diskState : "locked";
  if (state === "locked" || (state === "full" && isWrite)) throw new Sqlite.SqliteError(...ERRORS[state]);
}

const sample = new Sqlite(":memory:");
const statement = Object.getPrototypeOf(sample.prepare("SELECT 1"));
sample.close();

for (const name of ["run", "get", "all", "iterate"]) {
  const real = statement[name];
  statement[name] = function (...values) {
    guard(this.database, this.source, !this.readonly);
    return real.apply(this, values);
  };
}

const { exec } = Sqlite.prototype;
Sqlite.prototype.exec = function (sql) {
  guard(this, sql, !sql.startsWith("PRAGMA"));
  return exec.call(this, sql);
};

function eventsIn(folder) {
  let database;
  try {
    database = new Sqlite(`${folder}/maskwatch.db`, { fileMustExist: true });
    const rows = database.prepare("SELECT json FROM events").pluck().all();
    return rows.map((json) => JSON.parse(json));
  } catch (error) {
    // The disk may have been in trouble from the first start.
    if (/no such table|unable to open/.test(error.message)) return [];
    throw error;
  } finally {
    database?.close();
  }
}

/** The events in the files themselves, whatever the daemon believes. */
export function storedEvents(world) {
  world.isInspecting = true;
  const data = `${world.folder}/data`;
  const events = existsSync(data) ? readdirSync(data).flatMap((name) => eventsIn(`${data}/${name}`)) : [];
  world.isInspecting = false;
  return [...new Map(events.map((event) => [event.seq, event])).values()].sort((a, b) => a.seq - b.seq);
}
