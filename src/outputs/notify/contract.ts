/** What a notifier is. It speaks its service's protocol; the queue owns the retries, the pace and the clock. */
import { NOTIFIER_PREFIX } from "../../alarms/kinds.js";
import { type AlarmEvent, SITE } from "../../alarms/types.js";
import type { Clock } from "../../base/clock.js";
import type { Logger } from "../../base/log.js";
import * as s from "../../base/schema.js";
import type { Note } from "../../store/notes.js";

export type Subject = Pick<AlarmEvent, "transmitter" | "alarm">;

export const keyOf = ({ transmitter, alarm }: Subject): string => `${transmitter}/${alarm}`;

/** The notifier that this alarm is about, if it is about one. */
export function failingNotifier({ transmitter, alarm }: Subject): string | undefined {
  return transmitter === SITE && alarm.startsWith(NOTIFIER_PREFIX) ? alarm.slice(NOTIFIER_PREFIX.length) : undefined;
}

export interface Notice {
  /** The oldest first. More than one make a digest. */
  events: readonly [AlarmEvent, ...AlarmEvent[]];
  /** The `seq` of each that an escalation or a repeat has queued. */
  reminders: readonly number[];
}

/** One recipient. It has a queue of its own, so that one bad number delays no other. */
export interface Channel {
  /** Where a notifier has several. */
  recipient?: string;
  /** Rejects with a DeliveryError; any other error counts as passing. */
  send(notice: Notice, signal: AbortSignal): Promise<void>;
  /** Adds a memory to its own: the stored one, once that can be read, or that of its recipient's last notifier. */
  join?(memory: Note): void;
  /** For a service that forgets what it is not told again. Runs only while the queue is empty. */
  refresh?: {
    everyMs: number;
    run(signal: AbortSignal): Promise<void>;
    /** Does it hold a page back until this alarm is calling? It is then run at once. */
    awaits?(subject: Subject): boolean;
  };
}

export interface ChannelContext {
  siteName: string;
  /** The site's; without it, this computer's. */
  timezone?: string;
  clock: Clock;
  /** The dashboard's page for an alarm, or for all of them. */
  link(subject?: Subject): string;
  isActive(subject: Subject): boolean;
  /** Active, unanswered, and not seen to be over: people may still be paged for it. */
  isCalling?(subject: Subject): boolean;
  log?: Pick<Logger, "warn">;
  /** One JSON value of the notifier's own, which outlives a restart. Read it through `checked`. */
  memory: Note;
}

export interface Notifier {
  type: string;
  /** Whom it reaches, where its channels name no recipient. Another address is another person. It may be secret. */
  address?: string;
  timeout: number;
  alarmAfter: number;
  /** The time between digests, while a flood or a chatter lasts. */
  digestEvery: number;
  /** The most in one digest, where that is fewer than the queue's own limit. */
  mostEvents?: number;
  /** The service keeps an incident for each alarm. It takes events one by one, and does its own repeating. */
  keepsIncidents?: boolean;
  /** The least time between requests that the service allows. */
  gapMs?: number;
  /** Struck from whatever an error says. */
  secrets(): (string | undefined)[];
  open(context: ChannelContext): Channel[];
}

/** The config keys of every notifier. */
export const commonKeys = {
  type: s.text,
  timeout: s.periodMs.default(10_000),
  /** How long it may keep failing before that is an alarm. */
  alarmAfter: s.delayMs.default(120_000),
  digestEvery: s.delayMs.default(300_000),
};

/**
 * `passing` mends itself. `setup` needs a person (a wrong password or address), and would meet any event alike, so the
 * events are kept. `final` is a refusal of these very events.
 */
export type FailureKind = "passing" | "setup" | "final";

export class DeliveryError extends Error {
  override name = "DeliveryError";

  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}
