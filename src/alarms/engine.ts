/** The alarm lifecycle of ISA-18.2. Pure: the time is passed in, and changes are handed out. */
import { InputError } from "../base/errors.js";
import { formatDuration, isoTime } from "../base/format.js";
import { Delays } from "./delays.js";
import { AlarmCatalogue, type AlarmCategory } from "./kinds.js";
import type { AlarmView } from "./schema.js";
import {
  type Actor,
  type AlarmEvent,
  type AlarmRecord,
  type Change,
  type Condition,
  type EventType,
  type Hold,
  MAINTENANCE,
  type Now,
  type SavedAlarms,
  type Severity,
  type Timing,
} from "./types.js";
import { alarmView } from "./view.js";

export interface EngineOptions {
  site: string;
  /** How a message names a transmitter, or the site. */
  who: (transmitter: string) => string;
  /** By default, the core's alarms alone. */
  catalogue?: AlarmCatalogue;
  nextSeq: () => number;
  emit: (change: Change) => void;
  forget: (transmitter: string, alarm: string) => void;
}

interface Slot {
  delays: Delays;
  record?: AlarmRecord;
  /** Undefined until a check has reported since the start. */
  seen?: Condition["state"];
}

type Active = Extract<Condition, { state: "active" }>;

const signed = ({ user, note }: Actor): string => `by ${user}${note ? `: ${note}` : "."}`;

export class AlarmEngine {
  readonly catalogue: AlarmCatalogue;
  private readonly slots = new Map<string, Map<string, Slot>>();
  private readonly windows = new Map<string, Hold>();
  /** Holds end by the monotonic clock. Their wall times only carry them over a restart. */
  private readonly expiries = new Map<Hold, { atMs: number; end: (now: Now) => void }>();

  constructor(
    private readonly options: EngineOptions,
    saved: SavedAlarms,
    now: Now,
  ) {
    this.catalogue = options.catalogue ?? new AlarmCatalogue();
    for (const record of saved.records) {
      this.slot(record.transmitter, record.alarm).record = record;
      if (record.shelf) this.holdAlarm(record, record.shelf, now);
    }
    for (const [transmitter, hold] of Object.entries(saved.maintenance)) this.holdTransmitter(transmitter, hold, now);
  }

  report(transmitter: string, alarm: string, condition: Condition, timing: Timing, now: Now): void {
    const slot = this.slot(transmitter, alarm);
    const record = slot.record?.active ? slot.record : undefined;
    const level = slot.delays.settle(record?.severity ?? null, condition, timing, now.monoMs);
    slot.seen = condition.state;
    if (condition.state === "normal" && record && !level) {
      this.clear(record, condition.message?.() ?? "It is back to normal.", now);
    } else if (condition.state === "active" && level) {
      if (record) this.update(record, condition, level, now);
      else this.begin(slot, transmitter, alarm, condition, level, now);
    }
  }

  /** Ends the shelves and windows that are due. */
  tick(now: Now): void {
    for (const expiry of [...this.expiries.values()]) if (now.monoMs >= expiry.atMs) expiry.end(now);
  }

  /** Acknowledging twice is harmless, and leaves one event. */
  acknowledge(transmitter: string, alarm: string, actor: Actor, now: Now): void {
    const record = this.existing(transmitter, alarm);
    if (!record.needsAcknowledging) return;
    record.needsAcknowledging = false;
    record.acknowledged = { ...actor, atMs: now.wallMs };
    this.announce(record, "acknowledged", `${alarm} acknowledged ${signed(actor)}`, now, actor);
  }

  shelve(transmitter: string, alarm: string, forMs: number, actor: Actor, now: Now): void {
    const record = this.existing(transmitter, alarm);
    this.holdAlarm(record, { ...actor, sinceMs: now.wallMs, untilMs: now.wallMs + forMs }, now);
    if (!record.active) record.needsAcknowledging = false;
    this.announce(record, "shelved", `${alarm} shelved for ${formatDuration(forMs)} ${signed(actor)}`, now, actor);
  }

  /** With no actor, the shelf has run out. */
  unshelve(transmitter: string, alarm: string, actor: Actor | undefined, now: Now): void {
    const record = this.existing(transmitter, alarm);
    if (!record.shelf) return;
    this.dropShelf(record);
    // The raise goes first, so that a crash between the two cannot leave a live alarm unannounced.
    if (record.active) this.raise(record, now);
    this.announce(record, "unshelved", `${alarm} is off the shelf${actor ? ` ${signed(actor)}` : "."}`, now, actor);
  }

  startMaintenance(transmitter: string, forMs: number, actor: Actor, now: Now): void {
    const hold = { ...actor, sinceMs: now.wallMs, untilMs: now.wallMs + forMs };
    this.holdTransmitter(transmitter, hold, now);
    const text = `Maintenance for ${formatDuration(forMs)}, with no paging, ${signed(actor)}`;
    this.announceWindow(transmitter, hold, text, now, actor);
  }

  endMaintenance(transmitter: string, actor: Actor | undefined, now: Now): void {
    const hold = this.windows.get(transmitter);
    if (!hold) return;
    this.windows.delete(transmitter);
    this.expiries.delete(hold);
    for (const { record } of this.slots.get(transmitter)?.values() ?? []) {
      if (record?.active && !record.shelf) this.raise(record, now);
    }
    this.announceWindow(transmitter, null, `Maintenance ended${actor ? ` ${signed(actor)}` : "."}`, now, actor);
  }

  /** Clears and forgets alarms that the config no longer watches. `reported` says whether any check has spoken. */
  retire(isGone: (transmitter: string, reported: boolean) => boolean, now: Now): void {
    for (const [transmitter, slots] of this.slots) {
      for (const [alarm, { record, seen }] of slots) {
        if (!record || !isGone(transmitter, seen !== undefined)) continue;
        slots.delete(alarm);
        if (record.active) this.clear(record, "The config no longer watches it.", now);
        this.dropShelf(record);
        this.options.forget(transmitter, alarm);
      }
    }
  }

  activeAlarm(transmitter: string, alarm: string): Readonly<AlarmRecord> | undefined {
    const record = this.slots.get(transmitter)?.get(alarm)?.record;
    return record?.active ? record : undefined;
  }

  hasActive(transmitter: string, category: AlarmCategory): boolean {
    for (const { record } of this.slots.get(transmitter)?.values() ?? []) {
      if (record?.active && this.catalogue.kindOf(record.alarm).category === category) return true;
    }
    return false;
  }

  maintenance(transmitter: string): Readonly<Hold> | undefined {
    return this.windows.get(transmitter);
  }

  /** Every alarm that has ever been raised, of one transmitter or of all. */
  views(transmitter?: string): AlarmView[] {
    const groups = transmitter === undefined ? [...this.slots.values()] : [this.slots.get(transmitter)];
    const views: AlarmView[] = [];
    for (const group of groups) {
      for (const { record, seen } of group?.values() ?? []) {
        if (!record) continue;
        const frozen = seen !== "active" && seen !== "normal";
        views.push(
          alarmView(record, this.windows.has(record.transmitter), frozen, this.catalogue.kindOf(record.alarm)),
        );
      }
    }
    return views;
  }

  private slot(transmitter: string, alarm: string): Slot {
    let slots = this.slots.get(transmitter);
    if (!slots) this.slots.set(transmitter, (slots = new Map<string, Slot>()));
    let slot = slots.get(alarm);
    if (!slot) slots.set(alarm, (slot = { delays: new Delays() }));
    return slot;
  }

  private existing(transmitter: string, alarm: string): AlarmRecord {
    const record = this.slots.get(transmitter)?.get(alarm)?.record;
    if (record) return record;
    throw new InputError(`${transmitter} has no alarm ${alarm}. List the alarms with \`maskwatch status\`.`);
  }

  private begin(slot: Slot, transmitter: string, alarm: string, condition: Active, severity: Severity, now: Now): void {
    // A shelf outlasts the occurrence that it was set on, so the record is carried on and not replaced.
    const earlier = slot.record ?? { transmitter, alarm, shelf: null, severity };
    const rose = earlier.severity === "warning" && severity === "critical";
    slot.record = Object.assign(earlier, {
      active: true,
      severity,
      message: `${this.options.who(transmitter)}: ${condition.message()}${slot.delays.recurring ? " It comes and goes." : ""}`,
      raisedSeq: 0,
      raisedMs: now.wallMs,
      clearedMs: null,
      needsAcknowledging: true,
      acknowledged: null,
      announced: false,
      causes: condition.causes ?? [],
      memo: condition.memo ?? {},
    });
    if (rose) this.dropShelf(slot.record);
    this.raise(slot.record, now);
  }

  private update(record: AlarmRecord, condition: Active, severity: Severity, now: Now): void {
    // While a change of severity waits out its delay, the alarm stays as it was announced.
    if (severity !== condition.severity) return;
    const previousSeverity = record.severity;
    const newCause = condition.causes?.some((cause) => !record.causes.includes(cause));
    record.severity = severity;
    record.message = `${this.options.who(record.transmitter)}: ${condition.message()}`;
    record.causes = condition.causes ?? [];
    record.memo = condition.memo ?? record.memo;
    if (severity === "critical" && previousSeverity === "warning") {
      // Whoever shelved a warning did not agree to miss a critical.
      this.dropShelf(record);
      this.raise(record, now, previousSeverity);
    } else if (severity !== previousSeverity) {
      this.emit(record, "lowered", record.message, now, { previousSeverity, suppressed: this.suppression(record) });
    } else if (newCause) {
      this.raise(record, now);
    }
  }

  private raise(record: AlarmRecord, now: Now, previousSeverity?: Severity): void {
    const suppressed = this.suppression(record);
    record.needsAcknowledging = true;
    record.acknowledged = null;
    record.announced ||= !suppressed;
    this.emit(record, "raised", record.message, now, { previousSeverity, suppressed });
  }

  private clear(record: AlarmRecord, text: string, now: Now): void {
    const lasted = now.wallMs >= record.raisedMs ? ` after ${formatDuration(now.wallMs - record.raisedMs)}` : "";
    const message = `${this.options.who(record.transmitter)}: ${record.alarm} cleared${lasted}. ${text}`;
    const suppressed = this.suppression(record);
    record.active = false;
    record.clearedMs = now.wallMs;
    if (suppressed) record.needsAcknowledging = false;
    this.emit(record, "cleared", message, now, { suppressed: record.announced ? undefined : suppressed });
  }

  private suppression(record: AlarmRecord): AlarmEvent["suppressed"] {
    if (record.shelf) return "shelved";
    return this.windows.has(record.transmitter) ? "maintenance" : undefined;
  }

  private holdAlarm(record: AlarmRecord, hold: Hold, now: Now): void {
    this.dropShelf(record);
    record.shelf = hold;
    this.expire(hold, now, (then) => this.unshelve(record.transmitter, record.alarm, undefined, then));
  }

  private dropShelf(record: Pick<AlarmRecord, "shelf">): void {
    if (record.shelf) this.expiries.delete(record.shelf);
    record.shelf = null;
  }

  private holdTransmitter(transmitter: string, hold: Hold, now: Now): void {
    const earlier = this.windows.get(transmitter);
    if (earlier) this.expiries.delete(earlier);
    this.windows.set(transmitter, hold);
    this.expire(hold, now, (then) => this.endMaintenance(transmitter, undefined, then));
  }

  private expire(hold: Hold, now: Now, end: (now: Now) => void): void {
    // A board that boots in 1970 must not stretch an hour's hold to decades.
    this.expiries.set(hold, { atMs: now.monoMs + hold.untilMs - Math.max(now.wallMs, hold.sinceMs), end });
  }

  private announce(record: AlarmRecord, type: EventType, text: string, now: Now, actor?: Actor): void {
    this.emit(record, type, `${this.options.who(record.transmitter)}: ${text}`, now, { ...actor });
  }

  private announceWindow(transmitter: string, hold: Hold | null, text: string, now: Now, actor?: Actor): void {
    const subject = { transmitter, alarm: MAINTENANCE, severity: "warning" } as const;
    const type = hold ? "maintenance_started" : "maintenance_ended";
    const event = this.event(subject, type, `${this.options.who(transmitter)}: ${text}`, now);
    this.options.emit({ event: { ...event, ...actor }, maintenance: hold });
  }

  private emit(record: AlarmRecord, type: EventType, message: string, now: Now, more: Partial<AlarmEvent>): void {
    const event = this.event(record, type, message, now);
    record.raisedSeq ||= event.seq;
    this.options.emit({ event: { ...event, raisedSeq: record.raisedSeq, ...more }, record: { ...record } });
  }

  private event(
    { transmitter, alarm, severity }: Pick<AlarmRecord, "transmitter" | "alarm" | "severity">,
    type: EventType,
    message: string,
    now: Now,
  ): AlarmEvent {
    const { site, nextSeq } = this.options;
    const { label } = this.catalogue.kindOf(alarm);
    return { seq: nextSeq(), time: isoTime(now.wallMs), site, transmitter, alarm, label, type, severity, message };
  }
}
