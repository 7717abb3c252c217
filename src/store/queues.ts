/** The outbox. What the disk will not take waits in a spare database in memory, and the two are read as one. */
import type { AlarmEvent } from "../alarms/types.js";
import type { Outbox } from "./contract.js";
import { Database } from "./database.js";
import type { Disk } from "./disk.js";
import { dequeue, dropOldest, enqueue, insertEvent, queued, queueDepths } from "./events.js";

/** Events held in memory. Past it, the oldest are lost. */
const MOST_SPARE = 10_000;

export class Queues implements Outbox {
  spare: Database | undefined;
  /** Events that each destination will never get, since its queue was last empty. */
  readonly dropped = new Map<string, number>();
  private depths = new Map<string, number>();
  /** Delivered, but still in the file's outbox. */
  private readonly sent = new Map<string, Set<number>>();

  constructor(
    private readonly disk: Disk,
    public mostQueued: number,
  ) {}

  /** Stores an event with its outbox rows and whatever `also` writes. Says whether it reached the disk. */
  put(event: AlarmEvent, destinations: readonly string[], also?: (db: Database) => void): boolean {
    let added: string[] = [];
    const written = this.disk.write("durably", (db) => {
      insertEvent(db, event);
      added = destinations.filter((destination) => enqueue(db, destination, event.seq));
      for (const destination of added) {
        if (this.excess(destination) >= 0) dropOldest(db, destination, this.excess(destination) + 1);
      }
      also?.(db);
    });
    if (!written) this.hold(event, destinations);
    for (const destination of written ? added : []) {
      const over = Math.max(0, this.excess(destination) + 1);
      if (over) this.drop(destination, over);
      this.depths.set(destination, (this.depths.get(destination) ?? 0) + 1 - over);
    }
    return written;
  }

  add(destination: string, event: AlarmEvent): void {
    this.put(event, [destination]);
  }

  peek(destination: string, limit: number, afterSeq = 0): AlarmEvent[] {
    const stored = this.depths.get(destination) ? this.unsent(destination, limit, afterSeq) : [];
    if (!this.spare) return stored;
    const both = [...stored, ...queued(this.spare, destination, limit, afterSeq)];
    return [...new Map(both.map((event) => [event.seq, event])).values()].sort((a, b) => a.seq - b.seq).slice(0, limit);
  }

  done(destination: string, seqs: readonly number[]): void {
    let removed = 0;
    // Unsynced: a power cut may send an event twice, which at-least-once allows.
    if (!this.disk.write("lazily", (db) => (removed = dequeue(db, destination, seqs)))) {
      if (this.spare) dequeue(this.spare, destination, seqs);
      const sent = this.sent.get(destination) ?? new Set<number>();
      const sql = "SELECT 1 FROM outbox WHERE destination = ? AND seq = ?";
      for (const seq of seqs.filter((each) => !sent.has(each))) {
        const isStored = this.disk.read((db) => Boolean(db.value(sql, destination, seq)));
        // A file that cannot be read may hold it too, and would send it again long after.
        if (isStored ?? sent.size < MOST_SPARE) sent.add(seq);
        if (isStored) removed++;
      }
      this.sent.set(destination, sent);
    }
    this.depths.set(destination, Math.max(0, (this.depths.get(destination) ?? 0) - removed));
    if (!this.depth(destination)) this.dropped.delete(destination);
  }

  depth(destination: string): number {
    const held = this.spare?.value("SELECT count(*) FROM outbox WHERE destination = ?", destination) ?? 0;
    return (this.depths.get(destination) ?? 0) + held;
  }

  openSpare(): Database {
    return (this.spare ??= Database.open(":memory:"));
  }

  /** Takes the undelivered events out of a damaged file, as far as it can be read. */
  salvage(db: Database): void {
    const sql = "SELECT destination, json FROM outbox CROSS JOIN events USING (seq)";
    for (const row of db.sqlite.prepare(sql).iterate()) {
      const { destination, json } = row as { destination: string; json: string };
      const event = JSON.parse(json) as AlarmEvent;
      if (!this.sent.get(destination)?.has(event.seq)) this.hold(event, [destination]);
    }
  }

  /** The events that are unwritten or undelivered, each with the destinations that it waits for. */
  outstanding(): [AlarmEvent, string[]][] {
    const unwritten = this.spare?.rows<{ json: string }>("SELECT json FROM events") ?? [];
    const bySeq = new Map<number, [AlarmEvent, string[]]>();
    const entryOf = (event: AlarmEvent): [AlarmEvent, string[]] =>
      bySeq.get(event.seq) ?? (bySeq.set(event.seq, [event, []]), entryOf(event));
    for (const { json } of unwritten) entryOf(JSON.parse(json) as AlarmEvent);
    for (const destination of new Set([...this.depths.keys(), ...(this.spare ? queueDepths(this.spare).keys() : [])])) {
      for (const event of this.peek(destination, this.depth(destination))) entryOf(event)[1].push(destination);
    }
    return [...bySeq.values()];
  }

  /** Inside a transaction: moves what memory holds into the file. Call `count` once that has committed. */
  unload(db: Database): void {
    for (const [destination, seqs] of this.sent) dequeue(db, destination, seqs);
    for (const table of ["events", "outbox", "evidence"]) {
      for (const row of this.spare?.rows<object>(`SELECT * FROM ${table}`) ?? []) {
        const values = Object.values(row);
        db.run(
          `INSERT OR ${table === "evidence" ? "REPLACE" : "IGNORE"} INTO ${table} VALUES (${values.map(() => "?").join()})`,
          values,
        );
      }
    }
  }

  /** Counts the file's queues. If it can be written, memory holds nothing more. */
  count(): void {
    if (!this.disk.problem) this.close();
    this.depths = this.disk.read(queueDepths) ?? new Map<string, number>();
  }

  close(): void {
    this.spare?.close();
    this.spare = undefined;
    this.sent.clear();
  }

  private unsent(destination: string, limit: number, afterSeq: number): AlarmEvent[] {
    const sent = this.sent.get(destination);
    // Delivery is mostly in order, so this skips what was sent without reading it.
    const sql = "SELECT seq FROM outbox WHERE destination = ? AND seq > ? ORDER BY seq LIMIT ?";
    const read = (db: Database): AlarmEvent[] => {
      if (!sent?.size) return queued(db, destination, limit, afterSeq);
      const rows = db.rows<{ seq: number }>(sql, destination, afterSeq, limit + sent.size);
      const wanted = rows.filter(({ seq }) => !sent.has(seq)).slice(0, limit);
      return wanted.flatMap(({ seq }) => queued(db, destination, 1, seq - 1));
    };
    return this.disk.read(read) ?? [];
  }

  private excess(destination: string): number {
    return (this.depths.get(destination) ?? 0) - this.mostQueued;
  }

  private drop(destination: string, count: number): void {
    this.dropped.set(destination, (this.dropped.get(destination) ?? 0) + count);
  }

  private hold(event: AlarmEvent, destinations: readonly string[]): void {
    const spare = this.openSpare();
    insertEvent(spare, event);
    for (const destination of destinations) enqueue(spare, destination, event.seq);
    if ((spare.value("SELECT count(*) FROM events") ?? 0) <= MOST_SPARE) return;
    const oldest = spare.value("DELETE FROM events WHERE seq = (SELECT min(seq) FROM events) RETURNING seq");
    const lost = spare.rows<{ destination: string }>("DELETE FROM outbox WHERE seq = ? RETURNING destination", oldest);
    for (const { destination } of lost) this.drop(destination, 1);
  }
}
