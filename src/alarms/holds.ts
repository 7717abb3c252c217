/** The shelves and maintenance windows that people have set, and what they keep quiet. */
import { Expiries } from "./expiries.js";
import { type AlarmEvent, type AlarmRecord, type Hold, MAINTENANCE, type Now, type Progress } from "./types.js";

/** What to do when one runs out. */
interface Endings {
  shelf(record: AlarmRecord, now: Now): void;
  window(transmitter: string, now: Now): void;
}

export class Holds {
  private readonly byTransmitter = new Map<string, Hold>();
  private readonly expiries = new Expiries();

  /** `earlier` is the last run's `progress`. */
  constructor(
    private readonly endings: Endings,
    private readonly earlier: Progress = {},
  ) {}

  get windows(): ReadonlyMap<string, Hold> {
    return this.byTransmitter;
  }

  suppression(record: AlarmRecord): AlarmEvent["suppressed"] {
    if (record.shelf) return "shelved";
    return this.windows.has(record.transmitter) ? "maintenance" : undefined;
  }

  shelve(record: AlarmRecord, hold: Hold, now: Now): void {
    this.unshelve(record);
    record.shelf = hold;
    record.wasShelved = true;
    const end = (then: Now): void => this.endings.shelf(record, then);
    this.expiries.add(`${record.transmitter}/${record.alarm}`, hold, now, this.earlier, end);
  }

  unshelve(record: AlarmRecord): void {
    this.expiries.delete(record.shelf);
    record.shelf = null;
  }

  openWindow(transmitter: string, hold: Hold, now: Now): void {
    this.closeWindow(transmitter);
    this.byTransmitter.set(transmitter, hold);
    const end = (then: Now): void => this.endings.window(transmitter, then);
    this.expiries.add(`${transmitter}/${MAINTENANCE}`, hold, now, this.earlier, end);
  }

  /** Says whether there was one. */
  closeWindow(transmitter: string): boolean {
    this.expiries.delete(this.windows.get(transmitter));
    return this.byTransmitter.delete(transmitter);
  }

  endDue(now: Now): void {
    this.expiries.endDue(now);
  }

  progress(nowMs: number, isExact: boolean): Progress {
    return this.expiries.progress(nowMs, isExact);
  }
}
