/** An extra sweep that is taken now and then, and the alarms that follow from it. */
import type { Annunciator } from "../alarms/annunciator.js";
import { type AlarmRecord, type Condition, HIDDEN, type Timing, UNKNOWN } from "../alarms/types.js";
import { isoTime } from "../base/format.js";
import { parseDurationMs } from "../base/quantities.js";
import * as s from "../base/schema.js";
import { flag, time } from "../base/shapes.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import type { Sweep } from "../monitor/sample.js";
import type { Transmitter } from "../monitor/transmitter.js";

/** A change of alarm needs a second result that agrees, and that is not left for a whole period. */
const CONFIRMED: Timing = { raiseAfterMs: 1, clearAfterMs: 1 };
const RAISED_AT_ONCE: Timing = { ...CONFIRMED, raiseAfterMs: 0 };
const CONFIRM_AFTER_MS = 30_000;
/** Results that keep changing must not keep the analyzer from the mask. */
const MOST_HURRIED = 3;
const STALE_PERIODS = 3;
/** However short its period, a sweep may have to wait for the others on its analyzer. */
const SHORTEST_LIFE_MS = 120_000;

/** These sweeps take the analyzer from the mask, and may work its attenuator's relays. */
export const everyKey = s
  .scalar(parseDurationMs, "a time of 1min or more, such as 1h", (ms) => ms >= 60_000)
  .default(3_600_000);

/** The part of a status that says when it was swept. */
export const sweptShape = { time, stale: flag };

export const sweptStatus = ({
  wallMs,
  stale,
}: {
  wallMs: number;
  stale: boolean;
}): { time: string; stale: boolean } => ({
  time: isoTime(wallMs),
  stale,
});

/** For a config that has this key. */
export function unsweptWarnings(key: string, { analyzer }: TransmitterConfig): s.Problem[] {
  if (analyzer && !analyzer.driver.passive) return [];
  return [{ path: [key], message: "Nothing sweeps this. It needs an analyzer that maskwatch can tune." }];
}

export interface Subject<Result> {
  everyMs: number;
  alarms: readonly string[];
  /** Those of its alarms that `take` has confirmed already, so that one result raises them. */
  confirmed?: readonly string[];
  /** Never rejects. `reference` is a fresh sweep of the channel, with the signal in it. */
  take(reference: Sweep): Promise<Result>;
  /** Asked once for each result. */
  condition(alarm: string, result: Result): Condition;
}

function wouldChange(raised: Readonly<AlarmRecord> | undefined, condition: Condition): boolean {
  if (condition.state !== "active") return condition.state === "normal" && raised !== undefined;
  return !raised || (condition.causes ?? []).some((cause) => !raised.causes.includes(cause));
}

export class PeriodicSweep<Result> {
  private last: { result: Result; monoMs: number; wallMs: number; conditions: Condition[] } | undefined;
  private dueMs = -Infinity;
  private hurried = 0;
  private tookMs = 0;

  constructor(
    readonly transmitter: Transmitter,
    private readonly subject: Subject<Result>,
    private readonly alarms: Annunciator,
  ) {}

  get everyMs(): number {
    return this.subject.everyMs;
  }

  latest(nowMs: number): { result: Result; wallMs: number; stale: boolean } | undefined {
    const { last } = this;
    const lifeMs = Math.max(SHORTEST_LIFE_MS, STALE_PERIODS * Math.max(this.everyMs, this.tookMs));
    return last && { ...last, stale: nowMs - last.monoMs > lifeMs };
  }

  /** Sweeps, if it is time and there is a signal. */
  begin(nowMs: number): Promise<void> | undefined {
    const reference = nowMs >= this.dueMs && this.reference(nowMs);
    return reference ? this.take(reference) : undefined;
  }

  report(nowMs: number): void {
    const { id, air } = this.transmitter;
    const conditions = this.latest(nowMs)?.stale ? undefined : this.last?.conditions;
    this.subject.alarms.forEach((alarm, i) => {
      const timing = this.subject.confirmed?.includes(alarm) ? RAISED_AT_ONCE : CONFIRMED;
      this.alarms.report(id, alarm, air.state === "off" ? HIDDEN : (conditions?.[i] ?? UNKNOWN), timing);
    });
  }

  private reference(nowMs: number): Sweep | undefined {
    const sweep = this.transmitter.freshSweep(nowMs);
    const { state } = this.transmitter.air;
    return sweep?.assessment.signal === "present" && state !== "off" && state !== "checking" ? sweep : undefined;
  }

  private async take(reference: Sweep): Promise<void> {
    const { subject, alarms } = this;
    const startedMs = alarms.now().monoMs;
    const result = await subject.take(reference);
    const now = alarms.now();
    this.tookMs = now.monoMs - startedMs;
    this.dueMs = now.monoMs + Math.min(CONFIRM_AFTER_MS, subject.everyMs);
    // A transmitter that went off meanwhile has no harmonics, and that must not count as a cure.
    if (!this.reference(now.monoMs)) return;
    const conditions = subject.alarms.map((alarm) => ({ ...subject.condition(alarm, result), evidenceMs: now.monoMs }));
    this.last = { result, ...now, conditions };
    this.report(now.monoMs);
    const isChanging = subject.alarms.some((alarm, i) =>
      wouldChange(alarms.activeAlarm(this.transmitter.id, alarm), conditions[i] ?? UNKNOWN),
    );
    this.hurried = isChanging ? this.hurried + 1 : 0;
    if (!isChanging || this.hurried > MOST_HURRIED) this.dueMs = now.monoMs + subject.everyMs;
  }
}
