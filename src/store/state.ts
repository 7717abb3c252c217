/** Alarm records, windows and notes. All are held in memory too, so a new file can be given them after damage. */
import type { AlarmRecord, Change, Hold, SavedAlarms } from "../alarms/types.js";
import type { Database } from "./database.js";

export const alarmKey = (transmitter: string, alarm: string): string => `alarm/${transmitter}/${alarm}`;
export const noteKey = (key: string): string => `note/${key}`;
const WINDOW = "maintenance/";

export class State {
  private readonly values = new Map<string, string>();
  private readonly unwritten = new Set<string>();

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
    return true;
  }

  apply({ event, record, maintenance }: Change): void {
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

  /** What memory holds is newer, and stays. */
  load(db: Database): void {
    for (const row of db.sqlite.prepare("SELECT key, json FROM state").iterate()) {
      const { key, json } = row as { key: string; json: string };
      // Parsed now, so that damage is found while the file can still be set aside.
      JSON.parse(json);
      if (!this.unwritten.has(key) && !this.values.has(key)) this.values.set(key, json);
    }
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
