/** Which notifiers each alarm is addressed to by now, and which come next if nobody acknowledges it. */
import { z } from "zod";
import { eventSchema } from "../../alarms/schema.js";
import { type AlarmEvent, type AlarmRecord, SEVERITIES } from "../../alarms/types.js";
import { isoTime } from "../../base/format.js";
import type { Services } from "../../monitor/services.js";
import { type Note, noteAt } from "../../store/notes.js";
import type { NotifyConfig } from "./config.js";
import { keyOf, type Subject } from "./contract.js";
import { matches, nextPage, type Page, type Route, type Routed, routedTo } from "./routes.js";

/** The wall clock has been stepped when a raise seems to have moved by this much. */
const CLOCK_STEP_MS = 30_000;
/** More than this between two runs is a wrong date, and not time that has passed. */
const LONGEST_OUTAGE_MS = 400 * 86_400_000;

/** How long an alarm has gone unanswered. It names no route, so that it means the same after any edit of them. */
const waitSchema = z.object({
  /** The gravest that it has been, which chooses the routes that escalate. */
  severity: z.enum(SEVERITIES),
  /** Its age when it was saved, and the wall clock then. */
  ageMs: z.number(),
  wallMs: z.number(),
  /** The age at which it turned critical, and that up to which pages have gone. */
  criticalAtMs: z.number(),
  pagedToMs: z.number(),
});
type Wait = z.output<typeof waitSchema>;

/** About one occurrence of an alarm. Stored as it is. */
const entrySchema = z.object({
  raisedSeq: z.number().optional(),
  told: z.array(z.string()),
  wait: waitSchema.optional(),
  /** An older version kept the latest raise here, and not in the alarm's record. */
  calling: z.object({ event: eventSchema }).optional(),
});
type Entry = z.output<typeof entrySchema>;
type Occurrence = Subject & { raisedSeq?: number };

export interface RecipientsOptions extends Pick<Services, "clock" | "store" | "alarms"> {
  remind(notifier: string, event: AlarmEvent, isRepeat: boolean): void;
}

export class Recipients {
  private readonly entries = new Map<string, Entry>();
  /** On the monotonic clock. */
  private readonly sinceMs = new WeakMap<Wait, number>();

  constructor(
    private readonly config: NotifyConfig,
    private readonly options: RecipientsOptions,
  ) {
    this.load();
  }

  /** Reads the stored entries. Those in memory are newer. */
  load(): void {
    const unanswered = new Set(this.options.alarms.unanswered().map(keyOf));
    for (const key of this.options.alarms.views().map(keyOf)) {
      const newer = this.entries.get(key);
      const entry = newer ?? this.noteOf(key).get();
      if (!entry) continue;
      this.entries.set(key, entry);
      const isOver = entry.wait && !unanswered.has(key);
      if (isOver) entry.wait = undefined;
      if (isOver || newer) this.save(key, entry);
    }
  }

  /** The notifiers that are to get this event. */
  audience(event: AlarmEvent): Set<string> {
    if (event.suppressed) return new Set();
    return new Set([
      ...routedTo(this.config, event),
      ...this.concerned(event).flatMap((each) => this.addressees(each)),
    ]);
  }

  /** After the event is stored. If a crash comes between, `load` and `follow` work the same out from the alarm's state. */
  settle(event: AlarmEvent): void {
    if (event.type === "raised" && !event.suppressed) {
      // A further cause must not put off an escalation that is under way.
      const wait = this.entryOf(event)?.wait ?? this.waitFrom(event);
      this.noteSeverity(wait, event);
      this.save(keyOf(event), { raisedSeq: event.raisedSeq, told: [...this.audience(event)], wait });
    } else if (["acknowledged", "shelved", "cleared", "maintenance_started"].includes(event.type)) {
      for (const occurrence of this.concerned(event)) {
        const entry = this.entryOf(occurrence);
        if (entry?.wait) this.save(keyOf(occurrence), { ...entry, wait: undefined });
      }
    }
  }

  /** Saves each age as it is now, so that a step of the date just before a reload is not taken for time gone by. */
  stop(): void {
    for (const [key, entry] of this.entries) if (entry.wait) this.save(key, entry);
  }

  forget(subject: Subject): void {
    if (this.entries.delete(keyOf(subject))) this.noteOf(keyOf(subject)).set(undefined);
  }

  /** The notifiers that this occurrence is addressed to. They get whatever follows. */
  addressees(occurrence: Occurrence): readonly string[] {
    return this.entryOf(occurrence)?.told ?? [];
  }

  /** The event that gives an active alarm's present state. */
  wordOn(record: AlarmRecord): AlarmEvent {
    return record.event ?? this.entryOf(record)?.calling?.event ?? this.options.alarms.firstRaise(record);
  }

  next(occurrence: Occurrence): { to: string[]; time: string } | null {
    const wait = this.entryOf(occurrence)?.wait;
    const pages = wait ? this.nextPages(occurrence, wait) : [];
    if (!wait || !pages.length) return null;
    const atMs = Math.min(...pages.map((page) => page.atMs));
    const to = pages.filter((page) => page.atMs === atMs).flatMap((page) => page.to);
    return { to: [...new Set(to)], time: isoTime(Math.round(wait.wallMs - wait.ageMs + atMs)) };
  }

  tick(): void {
    for (const record of this.options.alarms.unanswered()) this.follow(record);
  }

  /** Addresses an unanswered alarm to all whom today's routes name by now, and sends the pages that are due. */
  follow(record: AlarmRecord): void {
    const { alarms, clock } = this.options;
    const entry = this.entryOf(record) ?? { raisedSeq: record.raisedSeq, told: [] };
    const before = JSON.stringify(entry);
    const wait = (entry.wait ??= this.waitFrom(this.wordOn(record), true));
    this.noteSeverity(wait, record);
    const ageMs = this.ageOf(wait);
    if (alarms.isCalling(record.transmitter, record.alarm)) this.page(record, entry, wait, ageMs);
    const isStepped = Math.abs(clock.wallMs() - ageMs - (wait.wallMs - wait.ageMs)) > CLOCK_STEP_MS;
    if (isStepped || JSON.stringify(entry) !== before) this.save(keyOf(record), entry);
  }

  private page(record: AlarmRecord, entry: Entry, wait: Wait, ageMs: number): void {
    const due = this.nextPages(record, wait).filter(({ atMs }) => atMs <= ageMs);
    const reminded = new Set(due.flatMap(({ to }) => to));
    for (const name of reminded) this.options.remind(name, this.wordOn(record), entry.told.includes(name));
    if (due.length) wait.pagedToMs = ageMs;
    const passed = this.routesOf(record, wait).flatMap(([{ escalate }, fromMs]) =>
      escalate.filter(({ after }) => fromMs + after <= wait.pagedToMs).flatMap(({ to }) => to),
    );
    entry.told = [...new Set([...entry.told, ...reminded, ...routedTo(this.config, record), ...passed])];
  }

  /** Each matching route, with the age from which its steps count. */
  private routesOf(routed: Routed, wait: Wait): [Route, number][] {
    const matching = this.config.routes.filter((route) => matches(route, routed));
    return matching.map((route) => [route, route.severity === "critical" ? wait.criticalAtMs : 0]);
  }

  /** One for each route that has one to come. */
  private nextPages({ transmitter, alarm }: Subject, wait: Wait): Page[] {
    return this.routesOf({ transmitter, alarm, severity: wait.severity }, wait).flatMap(
      ([route, fromMs]) => nextPage(route, fromMs, wait.pagedToMs) ?? [],
    );
  }

  /** One that `isLate` in being begun repeats nothing: the steps that it has passed go only to those not yet told. */
  private waitFrom({ severity, time }: AlarmEvent, isLate = false): Wait {
    const wait = { severity, ageMs: 0, wallMs: Date.parse(time), criticalAtMs: 0, pagedToMs: 0 };
    if (isLate) wait.pagedToMs = this.ageOf(wait);
    return wait;
  }

  private noteSeverity(wait: Wait, { severity }: Routed): void {
    if (severity === "critical" && wait.severity !== severity)
      [wait.severity, wait.criticalAtMs] = [severity, this.ageOf(wait)];
  }

  private ageOf(wait: Wait): number {
    const { clock } = this.options;
    let sinceMs = this.sinceMs.get(wait);
    if (sinceMs === undefined) {
      const gapMs = clock.wallMs() - wait.wallMs;
      sinceMs = clock.monoMs() - wait.ageMs - (gapMs > 0 && gapMs < LONGEST_OUTAGE_MS ? gapMs : 0);
      this.sinceMs.set(wait, sinceMs);
    }
    return clock.monoMs() - sinceMs;
  }

  private entryOf(occurrence: Occurrence): Entry | undefined {
    const entry = this.entries.get(keyOf(occurrence));
    return entry?.raisedSeq === occurrence.raisedSeq ? entry : undefined;
  }

  /** The event's own occurrence; for a maintenance window, the transmitter's active alarms. */
  private concerned(event: AlarmEvent): Occurrence[] {
    const isWindow = event.type === "maintenance_started" || event.type === "maintenance_ended";
    return isWindow ? this.options.alarms.views(event.transmitter).filter((view) => view.active) : [event];
  }

  private save(key: string, entry: Entry): void {
    if (entry.wait) Object.assign(entry.wait, { ageMs: this.ageOf(entry.wait), wallMs: this.options.clock.wallMs() });
    this.entries.set(key, entry);
    this.noteOf(key).set(entry);
  }

  private noteOf(key: string): Note<Entry> {
    return noteAt(this.options.store.notes, `notify/alarm/${key}`, entrySchema);
  }
}
