/** Gives the pure alarm engine a clock, a journal and listeners. Every part of the daemon raises its alarms here. */
import { EventEmitter } from "node:events";
import { type Cancel, type Clock, repeat } from "../base/clock.js";
import { InputError, messageOf } from "../base/errors.js";
import { isoTime } from "../base/format.js";
import type { Logger } from "../base/log.js";
import { AlarmEngine } from "./engine.js";
import { ALARM, type AlarmCatalogue, type AlarmCategory } from "./kinds.js";
import { Mishaps } from "./mishaps.js";
import type { AlarmView, HoldView, Paging } from "./schema.js";
import {
  type Actor,
  type AlarmEvent,
  type AlarmRecord,
  AT_ONCE,
  type Change,
  type Condition,
  type Journal,
  type Now,
  type Progress,
  SITE,
  type Timing,
} from "./types.js";
import { holdView } from "./view.js";

/** A stored alarm that no check has spoken of by then, even to say UNKNOWN, has left the config. */
const RETIRE_AFTER_MS = 120_000;
/** Progress is saved each second in a run's first minute, which may be all that it gets, and after that only this often. */
const SAVE_PROGRESS = { youngForMs: 60_000, everyMs: 30_000 };
/** A start forgets the errors, and must give them time to come again. */
const MISHAP_TIMING: Timing = { raiseAfterMs: 0, clearAfterMs: 60_000 };

export interface AnnunciatorOptions {
  site: string;
  /** How messages name each transmitter, and SITE. */
  names: ReadonlyMap<string, string>;
  /** By default, the core's alarms alone. */
  catalogue?: AlarmCatalogue;
  journal: Journal;
  /** Keeps how far the delays and holds have run. */
  progress?: { get(): Progress | undefined; set(progress: Progress | undefined): void };
  /** The last run did not stop cleanly. */
  afterCrash?: boolean;
  clock: Clock;
  log: Logger;
}

interface Events {
  /** After it is stored. */
  event: [AlarmEvent];
  /** An unanswered alarm is calling again. It may do so only for a moment, as an arc does. */
  calling: [Readonly<AlarmRecord>];
  forgotten: [transmitter: string, alarm: string];
}

export class Annunciator extends EventEmitter<Events> {
  /** Set by whatever pages people. */
  pagingOf: ((alarm: AlarmView) => Paging | undefined) | undefined;
  private readonly engine: AlarmEngine;
  private readonly destinations = new Map<string, (event: AlarmEvent) => boolean>();
  private readonly changes: Change[] = [];
  private readonly mishaps = new Mishaps();
  private timers: Cancel[] = [];
  private savedMs = -Infinity;
  private isStopped = false;

  constructor(private readonly options: AnnunciatorOptions) {
    super();
    this.setMaxListeners(0);
    const { site, names, catalogue, journal, afterCrash } = options;
    const forget = (transmitter: string, alarm: string): void => {
      journal.forget(transmitter, alarm);
      this.emit("forgotten", transmitter, alarm);
    };
    const who = (transmitter: string): string => names.get(transmitter) ?? transmitter;
    const emit = (change: Change): void => this.publish(change);
    const confirmed = (record: AlarmRecord): void => {
      // While a change waits to be stored, the record is ahead of the store.
      if (!this.changes.length) this.emit("calling", record);
    };
    const nextSeq = (): number => journal.nextSeq();
    const save = journal.save?.bind(journal);
    const earlier = { progress: options.progress?.get(), afterCrash };
    const engineOptions = { site, who, catalogue, nextSeq, emit, confirmed, forget, save, ...earlier };
    this.engine = new AlarmEngine(engineOptions, journal.saved(), this.now());
  }

  get catalogue(): AlarmCatalogue {
    return this.engine.catalogue;
  }

  /** Call once every destination has been added. */
  start(): void {
    const { clock } = this.options;
    this.retireUnnamed();
    const startMs = clock.monoMs();
    this.timers = [repeat(clock, 1000, () => this.tick(startMs))];
    this.retireUnreportedLater();
  }

  /** Clears and forgets the alarms of whatever has left `names`. */
  retireUnnamed(): void {
    this.engine.retire((transmitter) => !this.options.names.has(transmitter), this.now());
  }

  stop(): void {
    this.isStopped = true;
    if (this.timers.length) this.keep(this.engine.progress(this.now(), true));
    for (const cancel of this.timers.splice(0)) cancel();
  }

  /** Takes up the alarms and windows of a store that could not be read at the start. */
  adoptSaved(): void {
    this.engine.adopt(this.options.journal.saved(), this.now());
    if (!this.timers.length) return;
    this.retireUnnamed();
    this.retireUnreportedLater();
  }

  /** Events that `wants` accepts are put in the outbox under this name, in the transaction that stores them. */
  addDestination(name: string, wants: (event: AlarmEvent) => boolean): void {
    this.destinations.set(name, wants);
  }

  now(): Now {
    return { monoMs: this.options.clock.monoMs(), wallMs: this.options.clock.wallMs() };
  }

  /** Delays end only on a later report, so keep reporting; and report at start-up, if only UNKNOWN. */
  report(transmitter: string, alarm: string, condition: Condition, timing = AT_ONCE, now = this.now()): void {
    // A sweep may end after a reload, when the store belongs to the next annunciator.
    if (!this.isStopped) this.engine.report(transmitter, alarm, condition, timing, now);
  }

  /** For an error in `work` that nothing expected. If it keeps coming, it is an alarm. */
  mishap(work: string, err: unknown, transmitter?: string): void {
    this.options.log.error({ err, transmitter }, `${work} failed`);
    this.mishaps.note(work, messageOf(err), this.options.clock.monoMs());
  }

  acknowledge(transmitter: string, alarm: string, actor: Actor): void {
    this.engine.acknowledge(transmitter, alarm, actor, this.now());
  }

  shelve(transmitter: string, alarm: string, forMs: number, actor: Actor): void {
    this.engine.shelve(transmitter, alarm, forMs, actor, this.now());
  }

  unshelve(transmitter: string, alarm: string, actor: Actor): void {
    this.engine.unshelve(transmitter, alarm, actor, this.now());
  }

  startMaintenance(transmitter: string, forMs: number, actor: Actor): void {
    if (transmitter === SITE || !this.options.names.has(transmitter)) {
      throw new InputError(`There is no transmitter ${transmitter}. List them with \`maskwatch status\`.`);
    }
    this.engine.startMaintenance(transmitter, forMs, actor, this.now());
  }

  endMaintenance(transmitter: string, actor: Actor): void {
    this.engine.endMaintenance(transmitter, actor, this.now());
  }

  activeAlarm(transmitter: string, alarm: string): Readonly<AlarmRecord> | undefined {
    return this.engine.activeAlarm(transmitter, alarm);
  }

  record(transmitter: string, alarm: string): Readonly<AlarmRecord> | undefined {
    return this.engine.record(transmitter, alarm);
  }

  /** Those that were raised aloud, and are neither answered nor over. */
  unanswered(): Readonly<AlarmRecord>[] {
    return this.engine.records().filter((record) => this.engine.isUnanswered(record));
  }

  /** Should people be paged for it now? Not while the evidence says that it is over, or is about to come. */
  isCalling(transmitter: string, alarm: string): boolean {
    const record = this.engine.record(transmitter, alarm);
    return record !== undefined && this.engine.isUnanswered(record) && this.engine.stands(record, this.now());
  }

  /** Stands in for the event that an older version's record lacks. */
  firstRaise({ transmitter, alarm, severity, message, raisedSeq, raisedMs }: AlarmRecord): AlarmEvent {
    const { site } = this.options;
    return {
      seq: raisedSeq,
      time: isoTime(raisedMs),
      site,
      transmitter,
      alarm,
      type: "raised",
      severity,
      message,
      raisedSeq,
    };
  }

  /** A clearing for someone who missed the true one, which has been forgotten. It goes nowhere by itself. */
  lateClearing(told: Pick<AlarmEvent, "transmitter" | "alarm" | "severity" | "raisedSeq">): AlarmEvent {
    const { announcer } = this.engine;
    const event = announcer.event(told, "cleared", announcer.about(told, "is no longer active."), this.now());
    return { ...event, raisedSeq: told.raisedSeq };
  }

  hasActive(transmitter: string, category: AlarmCategory): boolean {
    return this.engine.hasActive(transmitter, category);
  }

  maintenance(transmitter: string): HoldView | null {
    const hold = this.engine.maintenance(transmitter);
    return hold ? holdView(hold) : null;
  }

  /** Every alarm that has ever been raised, those back to normal too. */
  views(transmitter?: string): AlarmView[] {
    const views = this.engine.views(transmitter);
    for (const view of views) if (view.active && this.pagingOf) view.paging = this.pagingOf(view);
    return views;
  }

  private retireUnreportedLater(): void {
    const retire = (): void => this.engine.retire((_, reported) => !reported, this.now());
    this.timers.push(this.options.clock.after(RETIRE_AFTER_MS, retire));
  }

  private tick(startMs: number): void {
    const now = this.now();
    this.engine.tick(now);
    this.report(SITE, ALARM.checkFailing.name, this.mishaps.condition(now.monoMs), MISHAP_TIMING, now);
    if (!this.options.progress) return;
    const progress = this.engine.progress(now, false);
    const isDue = now.monoMs - startMs < SAVE_PROGRESS.youngForMs || now.monoMs - this.savedMs >= SAVE_PROGRESS.everyMs;
    // A fault that has ended must not count towards one after a crash.
    if (isDue || Object.keys(this.options.progress.get() ?? {}).some((key) => !progress[key])) this.keep(progress);
  }

  private keep(progress: Progress): void {
    this.options.progress?.set(Object.keys(progress).length ? progress : undefined);
    this.savedMs = this.options.clock.monoMs();
  }

  private publish(change: Change): void {
    // The journal or a listener may itself raise an alarm. That one waits its turn, so events stay in order.
    if (this.changes.push(change) > 1) return;
    for (let next: Change | undefined = change; next; next = this.changes[0]) {
      try {
        this.deliver(next);
      } catch (err) {
        this.options.log.error({ err }, "An alarm listener failed");
      }
      this.changes.shift();
    }
  }

  private deliver(change: Change): void {
    const { event } = change;
    const destinations = [...this.destinations].filter(([, wants]) => wants(event)).map(([name]) => name);
    this.options.journal.commit(change, destinations);
    const { seq, transmitter, alarm, type, severity, suppressed } = event;
    const loud = severity === "critical" ? "error" : "warn";
    const level = type === "raised" && !suppressed ? loud : "info";
    try {
      this.emit("event", event);
    } finally {
      this.options.log[level]({ seq, transmitter, alarm, type, severity, suppressed }, event.message);
    }
  }
}
