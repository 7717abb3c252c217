/** Counts the days to the FCC's deadlines, for a silence and for the yearly frequency measurement. */
import { ALARM, type AlarmKind } from "../../alarms/kinds.js";
import { type Condition, NORMAL, SITE, UNKNOWN } from "../../alarms/types.js";
import { InputError } from "../../base/errors.js";
import { isoTime } from "../../base/format.js";
import type { Services } from "../../monitor/services.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { addDays, daysBetween, localTimeIn } from "../../rules/dates.js";
import * as deadlines from "../../rules/deadlines.js";
import type { Notes } from "../../store/contract.js";
import type { Note } from "../../store/notes.js";
import { type Account, type Ledger, ledgerIn, TIME_NAMES, type TimeName } from "./ledger.js";
import type { DeadlinesStatus, FrequencyMeasurement } from "./status.js";
import { TrustedDate } from "./trusted-date.js";

export const SILENCE: AlarmKind = { name: "fcc_silence", label: "FCC silence", category: "deadline" };
export const FREQUENCY: AlarmKind = { name: "fcc_frequency", label: "FCC frequency", category: "deadline" };
export const CLOCK_WRONG: AlarmKind = { name: "clock_wrong", label: "Clock wrong", category: "system" };

const SAVE_EVERY_MS = 3_600_000;
/** A deadline is paperwork, so its warnings wait for the morning. */
const MORNING_HOUR = 9;
/** Time to enter the last measurement, or for the first pilot sweep, after setting up. */
const GRACE_DAYS = 7;
const WRONG_DATE_AFTER_MS = 900_000;

type Sources = Pick<Services, "config" | "clock" | "alarms" | "monitor"> & { store: { notes: Notes } };

interface Watch {
  account: Account;
  /** The times taken since the start. They move with a correction of the date; older ones were right as they stand. */
  taken: Set<TimeName>;
  /** Worked out again when the day or the account changes. */
  view?: { status: Omit<DeadlinesStatus, "dateInDoubt">; silence: Condition; frequency: Condition };
}

function conditionOf(stage: deadlines.Stage | undefined, message: string): Condition {
  if (!stage) return { state: "normal", message: () => message };
  const severity = stage.critical ? "critical" : "warning";
  return { state: "active", severity, causes: [stage.name], message: () => message };
}

export class FccDeadlines {
  private date: TrustedDate;
  private readonly localTime: ReturnType<typeof localTimeIn>;
  /** Also of transmitters that have left the config, which may come back. */
  private accounts = new Map<string, Account>();
  /** Undefined until the store can be read. Counting from nothing would restart the licence's clock. */
  private ledger: Note<Ledger> | undefined;
  private readonly watches = new Map<string, Watch>();
  /** `morning` is the latest day whose morning has come. */
  private days = { today: "", morning: "" };
  private saveByMs = -Infinity;

  constructor(private readonly sources: Sources) {
    this.date = new TrustedDate(sources.clock, undefined);
    this.localTime = localTimeIn(sources.config.site.timezone);
    this.load();
  }

  tick(): void {
    const { alarms, monitor, clock } = this.sources;
    this.load();
    const nowMs = this.ledger && this.readDate();
    for (const transmitter of monitor.transmitters.values()) {
      const { id } = transmitter;
      const view = nowMs === undefined ? undefined : this.follow(transmitter, nowMs);
      // A date in doubt counts too few days, if anything: it may raise an alarm, but not end one.
      const isSure = (condition: Condition): boolean => condition.state === "active" || !this.isInDoubt();
      const isSeen = transmitter.air.state === "on" || alarms.activeAlarm(id, ALARM.offAir.name);
      alarms.report(id, SILENCE.name, view && isSeen && isSure(view.silence) ? view.silence : UNKNOWN);
      alarms.report(id, FREQUENCY.name, view && isSure(view.frequency) ? view.frequency : UNKNOWN);
    }
    alarms.report(SITE, CLOCK_WRONG.name, this.ledger ? this.dateCondition() : UNKNOWN);
    if (clock.monoMs() >= this.saveByMs) this.save();
  }

  save(): void {
    const seenMs = this.date.nowMs();
    if (seenMs === undefined) return;
    this.saveByMs = this.sources.clock.monoMs() + SAVE_EVERY_MS;
    this.ledger?.set({ seenMs, accounts: Object.fromEntries(this.accounts) });
  }

  statusOf(id: string): DeadlinesStatus | null {
    const watch = this.watches.get(id);
    return watch ? { dateInDoubt: this.isInDoubt(), ...this.viewOf(watch).status } : null;
  }

  pilotMeasured(id: string, errorHz: number, uncertaintyHz: number): void {
    const [watch, nowMs] = [this.watches.get(id), this.date.nowMs()];
    if (!watch || nowMs === undefined) return;
    if (!watch.account.pilot) this.saveByMs = -Infinity;
    watch.account.pilot = { errorHz, uncertaintyHz };
    this.stamp(watch, "pilotMeasured", nowMs);
    watch.view = undefined;
  }

  /** Takes the place of the last entry, so that a slip can be put right. With no day, today. */
  enter(
    id: string,
    entry: Omit<NonNullable<Account["entry"]>, "day"> & { day?: string },
  ): DeadlinesStatus["frequency"] {
    this.tick();
    const watch = this.watches.get(id);
    if (!this.ledger)
      throw new InputError("The record cannot be read, so nothing was entered. Mend it, and try again.");
    if (!watch || this.isInDoubt()) {
      throw new InputError("The computer's date is in doubt, so nothing was entered. Set its clock, and try again.");
    }
    const { today } = this.days;
    const { day = today } = entry;
    if (day > today)
      throw new InputError(`${day} is still to come: it is ${today} at the site. Give the day measured.`);
    watch.account.entry = { ...entry, day };
    watch.view = undefined;
    this.saveByMs = -Infinity;
    this.tick();
    return this.viewOf(watch).status.frequency;
  }

  private load(): void {
    const { store, clock } = this.sources;
    if (this.ledger || store.notes.isUnread?.()) return;
    this.ledger = ledgerIn(store.notes);
    const saved = this.ledger.get();
    this.date = new TrustedDate(clock, saved?.seenMs);
    this.accounts = new Map(Object.entries(saved?.accounts ?? {}));
  }

  private isInDoubt(): boolean {
    return this.date.doubtedForMs() !== undefined;
  }

  private readDate(): number | undefined {
    const jumpMs = this.date.update();
    const nowMs = this.date.nowMs();
    if (nowMs === undefined) return undefined;
    for (const { account, taken } of Math.abs(jumpMs) > 60_000 ? this.watches.values() : []) {
      for (const name of TIME_NAMES) {
        const atMs = account.times[name];
        // A time in the future was taken under a wrong date, in an earlier run.
        if (atMs !== undefined && (taken.has(name) || atMs > nowMs)) account.times[name] = atMs + jumpMs;
      }
      [this.days.today, this.saveByMs] = ["", -Infinity];
    }
    const { day: today, hour } = this.localTime(nowMs);
    const morning = hour < MORNING_HOUR ? addDays(today, -1) : today;
    if (today !== this.days.today || morning !== this.days.morning) {
      this.days = { today, morning };
      for (const watch of this.watches.values()) watch.view = undefined;
    }
    return nowMs;
  }

  private stamp({ account, taken }: Watch, name: TimeName, nowMs: number): void {
    account.times[name] = nowMs;
    taken.add(name);
  }

  /** The account of a transmitter that has left the config, if this is the same station under a new name. */
  private inherit({ channel, callSign }: NonNullable<Account["station"]>): Account | undefined {
    const [id = "", account] =
      [...this.accounts].findLast(([each, { station }]) => {
        if (!station || this.sources.monitor.transmitters.has(each)) return false;
        return callSign && station.callSign ? callSign === station.callSign : channel === station.channel;
      }) ?? [];
    this.accounts.delete(id);
    return account;
  }

  private watchOf({ id, config }: Pick<Transmitter, "id"> & Partial<Transmitter>, nowMs: number): Watch {
    let watch = this.watches.get(id);
    if (watch) return watch;
    const station = config && { channel: config.channel, callSign: config.callSign };
    const known = this.accounts.get(id) ?? (station && this.inherit(station));
    watch = { account: known ?? { times: { watchedSince: nowMs } }, taken: new Set(known ? [] : ["watchedSince"]) };
    watch.account.station = station;
    // Last, so that the latest to be watched is the one that a new name takes over.
    this.accounts.delete(id);
    this.accounts.set(id, watch.account);
    this.watches.set(id, watch);
    return watch;
  }

  private follow(transmitter: Transmitter, nowMs: number): NonNullable<Watch["view"]> {
    const { id, air } = transmitter;
    const watch = this.watchOf(transmitter, nowMs);
    const { times } = watch.account;
    const wasSilentSince = times.silentSince;
    const isOff = this.sources.alarms.activeAlarm(id, ALARM.offAir.name) !== undefined;
    if (air.state === "on" && !isOff) {
      if (times.lastOnAir === undefined) this.saveByMs = -Infinity;
      this.stamp(watch, "lastOnAir", nowMs);
      times.silentSince = undefined;
    } else if (isOff && times.silentSince === undefined) {
      // It may have gone off while nothing watched, and a deadline put too late is the worse mistake.
      times.silentSince = times.lastOnAir ?? nowMs;
      watch.taken.delete("silentSince");
      if (times.lastOnAir === undefined || watch.taken.has("lastOnAir")) watch.taken.add("silentSince");
    }
    if (times.silentSince !== wasSilentSince) [watch.view, this.saveByMs] = [undefined, -Infinity];
    const view = this.viewOf(watch);
    if (wasSilentSince !== undefined && times.silentSince === undefined) view.silence = this.resumed(wasSilentSince);
    return view;
  }

  private resumed(silentSinceMs: number): Condition {
    const days = daysBetween(this.localTime(silentSinceMs).day, this.days.today);
    const advice = "If the FCC was told of the silence, tell it that you have resumed (47 CFR 74.763(b)).";
    return conditionOf(undefined, `Back on the air after ${days} days. ${advice}`);
  }

  private lastMeasurement({ entry, pilot, times }: Account): FrequencyMeasurement | undefined {
    const day = times.pilotMeasured === undefined ? undefined : this.localTime(times.pilotMeasured).day;
    const known: FrequencyMeasurement[] = [];
    if (day) known.push({ source: "pilot", day, ...pilot });
    if (entry) known.push({ source: "entry", ...entry });
    return known
      .filter((each) => each.day <= this.days.today)
      .sort((a, b) => daysBetween(b.day, a.day))
      .at(-1);
  }

  private viewOf(watch: Watch): NonNullable<Watch["view"]> {
    if (watch.view) return watch.view;
    const { today, morning } = this.days;
    const { silentSince, watchedSince } = watch.account.times;
    const silence = silentSince === undefined ? null : deadlines.silenceOf(this.localTime(silentSince).day, today);
    const last = this.lastMeasurement(watch.account);
    const firstDay = this.localTime(watchedSince).day;
    const due = deadlines.measurementDue(last?.day, firstDay, today);
    const isNew = !last && daysBetween(firstDay, morning) < GRACE_DAYS;
    return (watch.view = {
      status: { silence, frequency: { last: last ?? null, ...due } },
      silence: silence
        ? conditionOf(deadlines.silenceStage(silence, morning), silence.message)
        : conditionOf(undefined, "It is on the air."),
      frequency: isNew ? UNKNOWN : conditionOf(deadlines.measurementStage(due, morning), due.message),
    });
  }

  private dateCondition(): Condition {
    const doubtedMs = this.date.doubtedForMs();
    if (doubtedMs === undefined) return NORMAL;
    if (doubtedMs < WRONG_DATE_AFTER_MS) return UNKNOWN;
    const counting = this.days.today ? `are counted on from the last good date, and may come late` : "cannot be kept";
    const message = (): string =>
      `The computer's date, ${isoTime(this.sources.clock.wallMs()).slice(0, 10)}, looks wrong. ` +
      `Until its clock is set, the FCC's deadlines ${counting}.`;
    return { state: "active", severity: "warning", message };
  }
}
