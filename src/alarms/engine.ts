/** The alarm lifecycle of ISA-18.2. Pure: the time is passed in, and changes are handed out. */
import { InputError } from "../base/errors.js";
import { formatDuration } from "../base/format.js";
import { Announcer, type AnnouncerOptions } from "./announcer.js";
import { NO_TRUE_STEP_MS } from "./expiries.js";
import { Holds } from "./holds.js";
import { AlarmCatalogue, type AlarmCategory } from "./kinds.js";
import type { AlarmView } from "./schema.js";
import { Slot } from "./slot.js";
import {
  type Actor,
  type AlarmRecord,
  type Condition,
  type Hold,
  type Journal,
  type Now,
  type Progress,
  type SavedAlarms,
  type Severity,
  type Timing,
} from "./types.js";
import { alarmView } from "./view.js";

export interface EngineOptions extends AnnouncerOptions {
  /** By default, the core's alarms alone. */
  catalogue?: AlarmCatalogue;
  forget: (transmitter: string, alarm: string) => void;
  save?: Journal["save"];
  /** An alarm whose pages were waiting for evidence has it. */
  confirmed?: (record: AlarmRecord) => void;
  /** Where the last run's delays and holds had got to. */
  progress?: Progress;
  /** The last run did not stop cleanly. */
  afterCrash?: boolean;
}

type Active = Extract<Condition, { state: "active" }>;

/** Does the condition have nothing in common with what the record stands for? */
const isAnother = (record: AlarmRecord, { causes = [] }: Active): boolean =>
  causes.length > 0 && !causes.some((cause) => record.causes.includes(cause));

export class AlarmEngine {
  readonly catalogue: AlarmCatalogue;
  readonly announcer: Announcer;
  private readonly slots = new Map<string, Map<string, Slot>>();
  private readonly holds: Holds;
  private readonly startMs: number;

  constructor(
    private readonly options: EngineOptions,
    saved: SavedAlarms,
    now: Now,
  ) {
    this.catalogue = options.catalogue ?? new AlarmCatalogue();
    this.announcer = new Announcer(options, this.catalogue);
    this.holds = new Holds(
      {
        shelf: ({ transmitter, alarm }, then) => this.unshelve(transmitter, alarm, undefined, then),
        window: (transmitter, then) => this.endMaintenance(transmitter, undefined, then),
      },
      options.progress,
    );
    this.startMs = now.monoMs;
    this.adopt(saved, now);
  }

  /** Takes up stored alarms and windows. Where the store was read late, what has happened since is newer, and stays. */
  adopt({ records, maintenance, isOutdated }: SavedAlarms, now: Now): void {
    // A hold may have been ended since an outdated store was written.
    const kept = (hold: Hold): Hold => (isOutdated ? { ...hold, untilMs: hold.sinceMs } : hold);
    for (const stored of records) {
      const slot = this.slot(stored.transmitter, stored.alarm);
      const record = (slot.record ??= stored);
      const isSame = record.severity === stored.severity && record.causes.every((each) => stored.causes.includes(each));
      if (stored.shelf && (record === stored || (isSame && !record.wasShelved))) {
        this.holds.shelve(record, kept(stored.shelf), now);
      }
      if (record !== stored) this.save(record);
      // It may have cleared since, and people have heard so.
      else if (record.active && isOutdated) this.raiseIfStanding(record, now);
      else slot.unproven = this.options.afterCrash === true;
    }
    for (const [transmitter, hold] of this.holds.windows) this.options.save?.(transmitter, { maintenance: hold });
    for (const [transmitter, hold] of Object.entries(maintenance)) {
      if (!this.holds.windows.has(transmitter)) this.holds.openWindow(transmitter, kept(hold), now);
    }
  }

  report(transmitter: string, alarm: string, condition: Condition, timing: Timing, now: Now): void {
    const slot = this.slot(transmitter, alarm);
    const record = slot.record?.active ? slot.record : undefined;
    if (record && condition.state === "active") this.upgrade(record, condition);
    const level = slot.delays.settle(record?.severity ?? null, condition, timing, now.monoMs);
    const causes = record ? slot.settleCauses(record.causes, condition, timing, now.monoMs) : [];
    if (condition.state === "active" && level) {
      if (record) this.update(record, condition, level, causes, now);
      else this.begin(slot, transmitter, alarm, condition, level, now);
    } else if (condition.state === "normal" && record) {
      if (!level) this.clear(record, condition.message?.() ?? "It is back to normal.", now);
      else if (slot.unproven && record.acknowledged) record.owesRaise = true;
    }
    if (condition.state === "active" || condition.state === "normal") slot.unproven = false;
    const latest = slot.record;
    const confirms = condition.state === "active" && latest?.severity === condition.severity;
    const wasWaiting = record !== undefined && !slot.stands(now.monoMs);
    slot.see(condition, confirms && !isAnother(latest, condition), timing, now.monoMs);
    if (!latest || !slot.stands(now.monoMs)) return;
    if (latest.owesRaise) this.raise(latest, now);
    else if (wasWaiting && this.isUnanswered(latest)) this.options.confirmed?.(latest);
  }

  /** Ends the shelves and windows that are due. */
  tick(now: Now): void {
    this.holds.endDue(now);
  }

  /** Acknowledging twice is harmless, and leaves one event. */
  acknowledge(transmitter: string, alarm: string, actor: Actor, now: Now): void {
    const record = this.existing(transmitter, alarm);
    if (!record.needsAcknowledging) return;
    record.needsAcknowledging = record.owesRaise = false;
    record.acknowledged = { ...actor, atMs: now.wallMs };
    this.announcer.action(record, "acknowledged", "acknowledged", now, actor);
  }

  shelve(transmitter: string, alarm: string, forMs: number, actor: Actor, now: Now): void {
    const record = this.existing(transmitter, alarm);
    this.holds.shelve(
      record,
      { ...actor, sinceMs: now.wallMs, untilMs: now.wallMs + forMs, causes: record.causes },
      now,
    );
    if (!record.active) record.needsAcknowledging = false;
    this.announcer.action(record, "shelved", `shelved for ${formatDuration(forMs)}`, now, actor);
  }

  /** With no actor, the shelf has run out. */
  unshelve(transmitter: string, alarm: string, actor: Actor | undefined, now: Now): void {
    const record = this.existing(transmitter, alarm);
    if (!record.shelf) return;
    this.holds.unshelve(record);
    // The raise goes first, so that a crash between the two cannot leave a live alarm unannounced.
    if (record.active) this.raiseIfStanding(record, now);
    this.announcer.action(record, "unshelved", "is off the shelf", now, actor);
  }

  startMaintenance(transmitter: string, forMs: number, actor: Actor, now: Now): void {
    const hold = { ...actor, sinceMs: now.wallMs, untilMs: now.wallMs + forMs };
    this.holds.openWindow(transmitter, hold, now);
    this.announcer.window(transmitter, hold, `Maintenance for ${formatDuration(forMs)}, with no paging,`, now, actor);
  }

  endMaintenance(transmitter: string, actor: Actor | undefined, now: Now): void {
    if (!this.holds.closeWindow(transmitter)) return;
    for (const record of this.records(transmitter))
      if (record.active && !record.shelf) this.raiseIfStanding(record, now);
    this.announcer.window(transmitter, null, "Maintenance ended", now, actor);
  }

  /** Clears and forgets alarms that the config no longer watches. `reported` says whether any check has spoken. */
  retire(isGone: (transmitter: string, reported: boolean) => boolean, now: Now): void {
    for (const [transmitter, slots] of this.slots) {
      for (const [alarm, { record, seen }] of slots) {
        if (!record || !isGone(transmitter, seen !== undefined)) continue;
        slots.delete(alarm);
        if (record.active) this.clear(record, "The config no longer watches it.", now);
        this.holds.unshelve(record);
        this.options.forget(transmitter, alarm);
      }
    }
  }

  record(transmitter: string, alarm: string): Readonly<AlarmRecord> | undefined {
    return this.slots.get(transmitter)?.get(alarm)?.record;
  }

  /** Every alarm that has ever been raised, of one transmitter or of all. */
  records(transmitter?: string): AlarmRecord[] {
    const groups = transmitter === undefined ? this.slots.values() : [this.slots.get(transmitter)];
    const records: AlarmRecord[] = [];
    for (const group of groups) for (const { record } of group?.values() ?? []) if (record) records.push(record);
    return records;
  }

  activeAlarm(transmitter: string, alarm: string): Readonly<AlarmRecord> | undefined {
    const record = this.record(transmitter, alarm);
    return record?.active ? record : undefined;
  }

  hasActive(transmitter: string, category: AlarmCategory): boolean {
    const isOfIt = ({ alarm }: AlarmRecord): boolean => this.catalogue.kindOf(alarm).category === category;
    return this.records(transmitter).some((record) => record.active && isOfIt(record));
  }

  /** Raised aloud, and neither answered nor over. */
  isUnanswered(record: AlarmRecord): boolean {
    return record.active && record.needsAcknowledging && !record.owesRaise && !this.holds.suppression(record);
  }

  /** Is there no evidence that the recorded fault is over, nor any about to come? */
  stands({ transmitter, alarm }: AlarmRecord, now: Now): boolean {
    return this.slot(transmitter, alarm).stands(now.monoMs);
  }

  maintenance(transmitter: string): Readonly<Hold> | undefined {
    return this.holds.windows.get(transmitter);
  }

  views(transmitter?: string): AlarmView[] {
    return this.records(transmitter).map((record) => {
      const { seen } = this.slot(record.transmitter, record.alarm);
      const frozen = seen !== "active" && seen !== "normal";
      return alarmView(record, this.holds.windows.has(record.transmitter), frozen, this.catalogue.kindOf(record.alarm));
    });
  }

  /** For the next run, so that restarts neither put off a raise nor stretch a hold. */
  progress(now: Now, isExact: boolean): Progress {
    const progress = this.holds.progress(now.monoMs, isExact);
    for (const [transmitter, slots] of this.slots) {
      for (const [alarm, { delays }] of slots) {
        const made = delays.progress;
        if (made) progress[`${transmitter}/${alarm}`] = made;
      }
    }
    return progress;
  }

  private slot(transmitter: string, alarm: string): Slot {
    let slots = this.slots.get(transmitter);
    if (!slots) this.slots.set(transmitter, (slots = new Map<string, Slot>()));
    let slot = slots.get(alarm);
    if (!slot) slots.set(alarm, (slot = new Slot(this.startMs, this.options.progress?.[`${transmitter}/${alarm}`])));
    return slot;
  }

  private existing(transmitter: string, alarm: string): AlarmRecord {
    const record = this.record(transmitter, alarm);
    if (record) return record;
    throw new InputError(`${transmitter} has no alarm ${alarm}. List the alarms with \`maskwatch status\`.`);
  }

  /** An older version gave most alarms, and every shelf, no causes. An upgrade must not page for those that they had. */
  private upgrade(record: AlarmRecord, { causes = [], memo }: Active): void {
    if (!record.causes.length && causes.length && record.memo.side === memo?.side) {
      record.causes = causes;
      this.save(record);
    }
    if (record.shelf && !record.shelf.causes?.length) record.shelf.causes = record.causes;
  }

  private begin(slot: Slot, transmitter: string, alarm: string, condition: Active, severity: Severity, now: Now): void {
    // A shelf outlasts the occurrence that it was set on, so the record is carried on and not replaced.
    const earlier = slot.record ?? { transmitter, alarm, shelf: null, severity };
    const rose = earlier.severity === "warning" && severity === "critical";
    slot.record = Object.assign(earlier, {
      active: true,
      severity,
      message: this.messageOf(transmitter, alarm, condition),
      raisedSeq: 0,
      raisedMs: now.wallMs,
      clearedMs: null,
      needsAcknowledging: true,
      acknowledged: null,
      announced: false,
      causes: condition.causes ?? [],
      memo: condition.memo ?? {},
    });
    slot.forgetCauses();
    if (rose) this.holds.unshelve(slot.record);
    this.raise(slot.record, now);
  }

  private update(record: AlarmRecord, condition: Active, level: Severity, causes: string[], now: Now): void {
    const { severity: previousSeverity } = record;
    const isReplaced = isAnother(record, condition);
    const isNew = causes.some((cause) => !record.causes.includes(cause));
    const rose = level === "critical" && previousSeverity === "warning";
    // While a change waits out its delay, the alarm stays as it was announced.
    if (!isNew && !rose && (level !== condition.severity || isReplaced)) return;
    // A cause that stands at once, and is about to make it critical, is one page and not two.
    if (condition.evidenceMs === undefined && level === "warning" && condition.severity === "critical") return;
    const present = condition.causes ?? [];
    const hasShrunk = causes.length < record.causes.length;
    record.severity = isReplaced && condition.severity === "warning" ? "warning" : level;
    record.message = this.messageOf(record.transmitter, record.alarm, condition);
    record.causes = isReplaced ? present : isNew || rose ? [...new Set([...causes, ...present])] : causes;
    record.memo = condition.memo ?? record.memo;
    const change = record.severity === previousSeverity ? undefined : previousSeverity;
    // Whoever shelved a warning did not agree to miss a critical.
    if (rose) this.holds.unshelve(record);
    if (rose || isNew || (change && record.owesRaise)) this.raise(record, now, change);
    else if (change) {
      const more = { previousSeverity, suppressed: this.holds.suppression(record) };
      this.announcer.state(record, "lowered", record.message, now, more);
    } else if (hasShrunk) this.save(record);
  }

  private messageOf(transmitter: string, alarm: string, condition: Active): string {
    const { recurring } = this.slot(transmitter, alarm).delays;
    return `${this.options.who(transmitter)}: ${condition.message()}${recurring ? " It comes and goes." : ""}`;
  }

  private raise(record: AlarmRecord, now: Now, previousSeverity?: Severity): void {
    const shelved = record.shelf?.causes ?? [];
    if (shelved.length && record.causes.some((cause) => !shelved.includes(cause))) this.holds.unshelve(record);
    const suppressed = this.holds.suppression(record);
    record.needsAcknowledging = true;
    record.acknowledged = null;
    record.owesRaise = false;
    record.announced ||= !suppressed;
    this.announcer.state(record, "raised", record.message, now, { previousSeverity, suppressed });
  }

  /** At the end of a hold. An alarm that is only waiting to clear pages nobody, unless its fault comes back. */
  private raiseIfStanding(record: AlarmRecord, now: Now): void {
    if (this.stands(record, now)) return this.raise(record, now);
    record.owesRaise = true;
    this.save(record);
  }

  private clear(record: AlarmRecord, text: string, now: Now): void {
    const lastedMs = now.wallMs - record.raisedMs;
    const lasted = lastedMs >= 0 && lastedMs < NO_TRUE_STEP_MS ? ` after ${formatDuration(lastedMs)}` : "";
    const message = this.announcer.about(record, `cleared${lasted}. ${text}`);
    const suppressed = this.holds.suppression(record) ?? (record.owesRaise ? record.event?.suppressed : undefined);
    record.active = record.owesRaise = false;
    record.clearedMs = now.wallMs;
    if (suppressed) record.needsAcknowledging = false;
    this.announcer.state(record, "cleared", message, now, { suppressed: record.announced ? undefined : suppressed });
  }

  private save(record: AlarmRecord): void {
    this.options.save?.(record.transmitter, { record: { ...record } });
  }
}
