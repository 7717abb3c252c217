/** The events and outbox tables. Writers are called inside a transaction. */
import type { AlarmEvent } from "../alarms/types.js";
import type { Database } from "./database.js";
import { type EventPage, type EventQuery, MOST_EVENTS } from "./queries.js";

const FILTERS = {
  beforeSeq: "seq < @beforeSeq",
  afterSeq: "seq > @afterSeq",
  fromMs: "time_ms >= @fromMs",
  toMs: "time_ms < @toMs",
  transmitter: "transmitter = @transmitter",
  alarm: "alarm = @alarm",
  type: "type = @type",
  severity: "severity = @severity",
  raisedSeq: "raised_seq = @raisedSeq",
  text: `instr(lower(concat_ws(char(10), transmitter, alarm, json ->> 'message', json ->> 'user', json ->> 'note')),
    lower(@text))`,
};

const parse = ({ json }: { json: string }): AlarmEvent => JSON.parse(json) as AlarmEvent;

export function insertEvent(db: Database, event: AlarmEvent): void {
  const { seq, time, transmitter, alarm, type, severity, raisedSeq = null } = event;
  const row = [seq, Date.parse(time), transmitter, alarm, type, severity, raisedSeq, JSON.stringify(event)];
  db.run("INSERT OR IGNORE INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row);
}

export const lastSeq = (db: Database): number => db.value("SELECT max(seq) FROM events") ?? 0;

/** One page from the events of several databases, as if they were one. */
export function pageOf(
  query: EventQuery,
  search: (find: (db: Database) => EventPage["events"]) => EventPage["events"],
): EventPage {
  const limit = Math.max(1, Math.min(Math.floor(query.limit ?? 100), MOST_EVENTS));
  const forward = query.afterSeq !== undefined && query.beforeSeq === undefined;
  const oldestFirst = query.order ? query.order === "oldest" : forward;
  const tests = Object.entries(FILTERS).filter(([key]) => query[key as keyof typeof FILTERS] !== undefined);
  const sql = `SELECT json, EXISTS (SELECT 1 FROM evidence WHERE evidence.seq IN (events.seq, raised_seq)) AS kept
    FROM events WHERE ${tests.map(([, test]) => test).join(" AND ") || "1"}
    ORDER BY seq ${oldestFirst ? "ASC" : "DESC"} LIMIT @limit`;
  const found = search((db) => {
    // Not cached: the filters make two thousand different statements.
    const rows = db.sqlite.prepare(sql).all({ ...query, limit: limit + 1 }) as { json: string; kept: number }[];
    return rows.map((row) => ({ ...parse(row), hasEvidence: row.kept === 1 }));
  });
  found.sort((a, b) => (oldestFirst ? a.seq - b.seq : b.seq - a.seq));
  return { events: found.slice(0, limit), more: found.length > limit };
}

export function enqueue(db: Database, destination: string, seq: number): number {
  return db.run("INSERT OR IGNORE INTO outbox VALUES (?, ?)", destination, seq);
}

export function dequeue(db: Database, destination: string, seqs: Iterable<number>): number {
  let removed = 0;
  for (const seq of seqs) removed += db.run("DELETE FROM outbox WHERE destination = ? AND seq = ?", destination, seq);
  return removed;
}

export function dropOldest(db: Database, destination: string, count: number): number {
  const sql = `DELETE FROM outbox WHERE destination = @destination
    AND seq IN (SELECT seq FROM outbox WHERE destination = @destination ORDER BY seq LIMIT @count)`;
  return db.run(sql, { destination, count });
}

export function queued(db: Database, destination: string, limit: number, afterSeq: number): AlarmEvent[] {
  const sql = "SELECT json FROM outbox JOIN events USING (seq) WHERE destination = ? AND seq > ? ORDER BY seq LIMIT ?";
  return db.rows<{ json: string }>(sql, destination, afterSeq, limit).map(parse);
}

export function queueDepths(db: Database): Map<string, number> {
  const sql = "SELECT destination, count(*) AS depth FROM outbox GROUP BY destination";
  return new Map(db.rows<{ destination: string; depth: number }>(sql).map((row) => [row.destination, row.depth]));
}
