/** The queries, for the daemon and for other processes. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../base/errors.js";
import { Database, FILE_NAME } from "./database.js";
import { pageOf } from "./events.js";
import { readEvidence, readTrace } from "./evidence.js";
import type { HistoryBuffer } from "./history-buffer.js";
import { readHistory, readSummary, type Source } from "./history-queries.js";
import type { Queries, Reference, SeriesInfo, SeriesQuery, TimeTotals } from "./queries.js";
import { MIGRATIONS } from "./schema.js";

/** No reading's name has a colon. These series hold milliseconds. */
const TIME_PREFIX = "time:";
export const timeSeries = (state: keyof TimeTotals): string => TIME_PREFIX + state;

export interface Sources {
  /** Undefined where the file cannot be read. */
  read<T>(work: (db: Database) => T): T | undefined;
  /** Events and evidence that the file could not take. */
  spare?(): Database | undefined;
  buffer?: HistoryBuffer;
}

export function queriesOver(sources: Sources): Queries {
  function ofSeries<Query extends SeriesQuery, T>(read: (source: Source, query: Query) => T, query: Query): T {
    const unwritten = sources.buffer?.get(query.transmitter, query.name);
    return sources.read((db) => read({ db, unwritten }, query)) ?? read({ db: undefined, unwritten }, query);
  }
  function inSpare<T>(work: (db: Database) => T): T | undefined {
    const spare = sources.spare?.();
    return spare && work(spare);
  }
  return {
    events: (query = {}) =>
      pageOf(query, (find) => {
        const found = [...(sources.read(find) ?? []), ...(inSpare(find) ?? [])];
        return [...new Map(found.map((event) => [event.seq, event])).values()];
      }),
    series(transmitter) {
      const stored = sources.read((db) => db.rows<SeriesInfo>("SELECT * FROM series WHERE current")) ?? [];
      const all = new Map<string, SeriesInfo>();
      for (const { transmitter: owner, name, unit } of [...stored, ...(sources.buffer?.all() ?? [])]) {
        if (name.startsWith(TIME_PREFIX) || owner !== (transmitter ?? owner)) continue;
        all.set(`${owner} ${name}`, { transmitter: owner, name, unit });
      }
      return [...all].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, series]) => series);
    },
    history: (query) => ofSeries(readHistory, query),
    summary: (query) => ofSeries(readSummary, query),
    totals(transmitter, range) {
      const seconds = (state: keyof TimeTotals): number =>
        (ofSeries(readSummary, { ...range, transmitter, name: timeSeries(state) })?.sum ?? 0) / 1000;
      return {
        watched: seconds("watched"),
        onAir: seconds("onAir"),
        offAir: seconds("offAir"),
        passing: seconds("passing"),
        shouldersPassing: seconds("shouldersPassing"),
        failing: seconds("failing"),
        unverified: seconds("unverified"),
      };
    },
    evidence: (seq) => inSpare((db) => readEvidence(db, seq)) ?? sources.read((db) => readEvidence(db, seq)),
    reference: (transmitter) => sources.read((db) => readTrace(db, transmitter, "reference") as Reference | undefined),
  };
}

/** Runs `work` on a store's file, and words any failure for the user. */
export function explained<T>(dataDir: string, work: (path: string) => T): T {
  const path = join(dataDir, FILE_NAME);
  if (!existsSync(path)) {
    throw new InputError(`There is no record at ${path}. Check dataDir, and that this user may read it.`);
  }
  try {
    return work(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}. Run this as the daemon's user, and see its log.`);
  }
}

/**
 * Opens a store, live or not, without its lock. Every query sees the store as it was at this moment, so close it
 * soon. A running daemon's last two minutes of history are not yet in it. Failures are InputErrors.
 */
export function openReader(dataDir: string): Queries & { close(): void } {
  const db = explained(dataDir, (path) => Database.readOnly(path));
  db.sqlite.exec("BEGIN");
  if (db.version < MIGRATIONS.length) {
    db.close();
    throw new InputError(`The record in ${dataDir} has an older format. Start the daemon once to bring it up to date.`);
  }
  return { ...queriesOver({ read: (work) => explained(dataDir, () => work(db)) }), close: () => db.close() };
}
