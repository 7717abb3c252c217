/** Alarm records, windows and notes. All are held in memory too, so a new file can be given them after damage. */
import type { AlarmRecord, Change, Hold, SavedAlarms } from "../alarms/types.js";
import type { Database } from "./database.js";

export const alarmKey = (transmitter: string, alarm: string): string => `alarm/${transmitter}/${alarm}`;
export const noteKey = (key: string): string => `note/${key}`;
const WINDOW = "maintenance/";

/** A key with its JSON, or with null where it has been removed. */
export type Entry = [key: string, json: string | null];

export class State {
  /** Until a file has been read, memory knows nothing of what was stored. */
  isUnread = true;
  private readonly values = new Map<string, string>();
  private readonly unwritten = new Set<string>();
  /** Set while the file was unread, and so in ignorance of it. */
  private readonly blind = new Set<string>();

  get(key: string): unknown {
    const json = this.values.get(key);
    return json === undefined ? undefined : JSON.parse(json);
  }

  /** Undefined removes it. Says whether anything changed. */
  set(key: string, value: unknown): boolean {
    const json = value === undefined ? undefined : JSON.stringify(value);
    if (json === this.values.get(key)) return false;
    if (json === undefined) this.values.delete(key);
    else this.values.set(key, json);
    this.unwritten.add(key);
    // A window takes the place of any before it, so what the file says of that is out of date.
    if (this.isUnread && !key.startsWith(WINDOW)) this.blind.add(key);
    return true;
  }

  /** Takes entries that are newer than the file's, read or not. */
  restore(entries: readonly Entry[]): void {
    for (const [key, json] of entries) {
      if (json === null) this.values.delete(key);
      else this.values.set(key, json);
      this.unwritten.add(key);
    }
  }

  entries(which: "all" | "unwritten"): Entry[] {
    const keys = which === "all" ? new Set([...this.values.keys(), ...this.unwritten]) : this.unwritten;
    return [...keys]
      .filter((key) => which === "all" || !this.blind.has(key))
      .map((key) => [key, this.values.get(key) ?? null]);
  }

  get isEmpty(): boolean {
    return !this.values.size;
  }

  /** Another store's entries take the place of all these. Those that are `isBlind` were set in ignorance of this file. */
  takeOver(entries: readonly Entry[], isBlind: boolean): void {
    this.restore([...[...this.values.keys()].map((key): Entry => [key, null]), ...entries]);
    if (isBlind) for (const [key] of entries) this.blind.add(key);
  }

  apply({ event, record, maintenance }: Omit<Change, "event"> & { event: { transmitter: string } }): void {
    if (record) this.set(alarmKey(record.transmitter, record.alarm), record);
    if (maintenance !== undefined) this.set(WINDOW + event.transmitter, maintenance ?? undefined);
  }

  alarms(): SavedAlarms {
    const under = (prefix: string): string[] => [...this.values.keys()].filter((key) => key.startsWith(prefix));
    return {
      records: under("alarm/").map((key) => this.get(key) as AlarmRecord),
      maintenance: Object.fromEntries(under(WINDOW).map((key) => [key.slice(WINDOW.length), this.get(key) as Hold])),
    };
  }

  /** What memory holds is newer, and stays, unless it was set blind: what could not be read is never overwritten. */
  load(db: Database, lastRunsUnwritten: readonly Entry[] = []): void {
    const newer = lastRunsUnwritten.filter(([key]) => this.blind.has(key) || !this.unwritten.has(key));
    for (const row of db.sqlite.prepare("SELECT key, json FROM state").iterate()) {
      const { key, json } = row as { key: string; json: string };
      // Parsed now, so that damage is found while the file can still be set aside.
      JSON.parse(json);
      if (this.blind.has(key) || (!this.unwritten.has(key) && !this.values.has(key))) this.values.set(key, json);
    }
    this.restore(newer);
    this.blind.clear();
    this.isUnread = false;
  }

  /** Inside a transaction. Call `written` once that has committed. */
  write(db: Database): void {
    for (const key of this.unwritten) {
      const json = this.values.get(key);
      if (json === undefined) db.run("DELETE FROM state WHERE key = ?", key);
      else db.run("INSERT OR REPLACE INTO state VALUES (?, ?)", key, json);
    }
  }

  written(): void {
    this.unwritten.clear();
  }

  /** For a new, empty file. */
  markAllUnwritten(): void {
    for (const key of this.values.keys()) this.unwritten.add(key);
  }
}
