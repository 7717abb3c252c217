/** Drains one recipient's outbox, in order. An event leaves it only once delivered or finally refused. */
import type { AlarmEvent } from "../../alarms/types.js";
import { backoffMs } from "../../base/backoff.js";
import { type Clock, pause } from "../../base/clock.js";
import type { Logger } from "../../base/log.js";
import type { Outbox } from "../../store/contract.js";
import { attempt } from "./attempt.js";
import { type Channel, type DeliveryError, failingNotifier, type Notice, type Notifier } from "./contract.js";
import { Pacing } from "./pacing.js";

const MOST_EVENTS = 500;
const RETRY = { firstMs: 500, longestMs: 30_000 };
/** A mistaken Retry-After must not silence a notifier for days. */
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export interface QueueOptions {
  /** The notifier's, and its recipient's where it has one. */
  label: string;
  notifier: Notifier;
  channel: Channel;
  outbox: Outbox;
  clock: Clock;
  log: Logger;
  /** Given all that is queued, what else it needs in order to know the present state. */
  missing?(queued: readonly AlarmEvent[]): AlarmEvent[];
  delivered(events: readonly AlarmEvent[]): void;
  refused(event: AlarmEvent, problem: string): void;
}

export class Queue {
  readonly destination: string;
  /** Set while tries fail; null after one that the service answered, and undefined before the first. */
  trouble: { error: DeliveryError; sinceMs: number; tries: number } | null | undefined;
  private readonly pacing: Pacing;
  private readonly reminders = new Set<number>();
  private readonly stopping = new AbortController();
  private idle: AbortController | undefined;
  private readonly mostEvents: number;
  /** Halved when a digest is refused, until the event at fault stands alone. */
  private limit: number;
  private refreshAtMs = -Infinity;
  /** Events up to this have had their wait. Where they leave one by one, a clearing must not wait again behind its raise. */
  private releasedSeq = -Infinity;

  constructor(readonly options: QueueOptions) {
    this.destination = `notify/${options.label}`;
    this.pacing = new Pacing(options.notifier);
    this.mostEvents = this.limit = options.notifier.mostEvents ?? MOST_EVENTS;
  }

  async run(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      // Events of one moment leave together, and none while the alarm engine is part way through a change.
      await new Promise(setImmediate);
      await this.turn();
    }
  }

  /** There is something new in the outbox. This never cuts a backoff short. */
  wake(): void {
    this.idle?.abort();
  }

  remind(event: AlarmEvent): void {
    this.options.outbox.add(this.destination, event);
    this.reminders.add(event.seq);
    this.wake();
  }

  /** Queues what is missing at this moment. */
  topUp(): void {
    this.waiting();
    this.wake();
  }

  refreshNow(): void {
    this.refreshAtMs = -Infinity;
    this.wake();
  }

  stop(): void {
    this.stopping.abort();
    this.wake();
  }

  private async turn(): Promise<void> {
    const { channel, clock, notifier } = this.options;
    if (this.stopping.signal.aborted) return;
    const [first, ...rest] = this.waiting();
    if (!first) return channel.refresh ? this.refresh(channel.refresh) : this.rest();
    const events: Notice["events"] = [first, ...rest];
    const notice = { events, reminders: events.map(({ seq }) => seq).filter((seq) => this.reminders.has(seq)) };
    const mayWait = !this.trouble && this.limit === this.mostEvents && events.length < this.limit;
    const holdMs = mayWait && first.seq > this.releasedSeq ? this.pacing.holdMs(notice, clock.monoMs()) : 0;
    if (holdMs > 0) return this.rest(holdMs);
    if (!notifier.keepsIncidents) return this.deliver(notice);
    if (first.seq > this.releasedSeq) this.releasedSeq = (events.at(-1) ?? first).seq;
    const superseded = this.pacing.superseded(events, clock.monoMs());
    if (!superseded.length) return this.deliver({ ...notice, events: [first] });
    this.pacing.count(superseded, clock.monoMs());
    this.finish(superseded);
  }

  /** The next to send. What is missing joins them first, so that a stale raise leaves together with its end. */
  private waiting(): AlarmEvent[] {
    const { outbox } = this.options;
    const queued = outbox.peek(this.destination, this.limit);
    const missing = queued.length < this.limit ? this.options.missing?.(queued) : undefined;
    if (!missing?.length) return queued;
    for (const event of missing) outbox.add(this.destination, event);
    return outbox.peek(this.destination, this.limit);
  }

  private async deliver(notice: Notice): Promise<void> {
    const { notifier, channel, clock } = this.options;
    const { events } = notice;
    const error = await attempt((signal) => channel.send(notice, signal), notifier, clock, this.stopping.signal);
    if (this.stopping.signal.aborted) return;
    if (error && error.kind !== "final") return this.backOff(error);
    // A refusal takes the place of the trouble once it is counted, which a digest's and a notifier alarm's are not.
    if (!error || (events.length === 1 && !failingNotifier(events[0]))) this.trouble = null;
    if (!error) {
      // Noted first, so that a crash here sends it again and cannot leave it heard but unknown.
      this.options.delivered(events);
      this.finish(events);
      this.limit = Math.min(this.mostEvents, this.limit * 2);
      this.pacing.record(notice, clock.monoMs());
    } else if (events.length > 1) {
      this.limit = Math.ceil(events.length / 2);
    } else {
      // Told first, so that a crash here cannot let the event vanish unremarked.
      this.options.refused(events[0], error.message);
      this.finish(events);
    }
    await pause(clock, notifier.gapMs ?? 0, this.stopping.signal);
  }

  private finish(events: readonly AlarmEvent[]): void {
    const seqs = events.map(({ seq }) => seq);
    this.options.outbox.done(this.destination, seqs);
    for (const seq of seqs) this.reminders.delete(seq);
  }

  private async refresh(refresh: NonNullable<Channel["refresh"]>): Promise<void> {
    const { notifier, clock } = this.options;
    if (clock.monoMs() < this.refreshAtMs) return this.rest(this.refreshAtMs - clock.monoMs());
    const error = await attempt((signal) => refresh.run(signal), notifier, clock, this.stopping.signal);
    if (this.stopping.signal.aborted) return;
    if (error) return this.backOff(error);
    this.trouble = null;
    this.refreshAtMs = clock.monoMs() + refresh.everyMs;
  }

  private backOff(error: DeliveryError): Promise<void> {
    const { clock, log, label } = this.options;
    const { sinceMs = clock.monoMs(), tries = 0, error: earlier } = this.trouble ?? {};
    if (error.message !== earlier?.message) log.warn(`The notifier ${label} failed, and will retry: ${error.message}.`);
    this.trouble = { error, sinceMs, tries: tries + 1 };
    const waitMs = Math.max(backoffMs(RETRY, tries), Math.min(error.retryAfterMs, LONGEST_RETRY_AFTER_MS));
    return pause(clock, waitMs, this.stopping.signal);
  }

  /** Waits for a new event. With nothing to wait for, it still looks now and then, in case the disk failed a read. */
  private rest(limitMs = RETRY.longestMs): Promise<void> {
    this.idle = new AbortController();
    this.limit = this.mostEvents;
    return pause(this.options.clock, limitMs, this.idle.signal);
  }
}
