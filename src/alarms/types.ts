export const SEVERITIES = ["warning", "critical"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Stands where a transmitter's name would, for alarms about the site itself. */
export const SITE = "site";

/** Stands where an alarm's name would, in the events of a maintenance window. */
export const MAINTENANCE = "maintenance";

export const EVENT_TYPES = [
  "raised",
  "lowered",
  "cleared",
  "acknowledged",
  "shelved",
  "unshelved",
  "maintenance_started",
  "maintenance_ended",
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export interface AlarmEvent {
  /** Rising, and never reused. */
  seq: number;
  time: string;
  site: string;
  transmitter: string;
  /** MAINTENANCE for a window's start and end. */
  alarm: string;
  /** The alarm's name for a person. Older events have none. */
  label?: string;
  /** `raised` comes again for a rise in severity or a new cause, and when a shelf or window ends on a live alarm. */
  type: EventType;
  severity: Severity;
  message: string;
  /** The `seq` that first raised this occurrence of the alarm. */
  raisedSeq?: number;
  previousSeverity?: Severity;
  /** On the record, but nobody is to be paged for it. */
  suppressed?: "shelved" | "maintenance";
  user?: string;
  note?: string;
}

/** What a check says of one alarm. `evidenceMs` is when its measurement was taken; without it, now. */
export type Condition =
  /** Unknown holds a pending raise; hidden, by a cause with its own alarm, drops it. Neither ever clears. */
  | { state: "unknown" | "hidden" }
  | { state: "normal"; evidenceMs?: number; message?: () => string }
  | {
      state: "active";
      severity: Severity;
      message: () => string;
      evidenceMs?: number;
      /** What an acknowledgement or a shelf covers. Another alarms again, as when a second device is lost. */
      causes?: readonly string[];
      /** Kept with the alarm, across restarts too, for the check to judge its clearing by. */
      memo?: Record<string, number | string>;
    };

export const UNKNOWN: Condition = { state: "unknown" };
export const HIDDEN: Condition = { state: "hidden" };
export const NORMAL: Condition = { state: "normal" };

export interface Timing {
  raiseAfterMs: number;
  clearAfterMs: number;
}

export const AT_ONCE: Timing = { raiseAfterMs: 0, clearAfterMs: 0 };

export interface Now {
  monoMs: number;
  wallMs: number;
}

export interface Actor {
  user: string;
  note?: string;
}

/** A shelf or a maintenance window, in wall time. */
export interface Hold extends Actor {
  sinceMs: number;
  untilMs: number;
  /** Those that a shelf covers. */
  causes?: readonly string[];
}

/** All that must outlive a restart about one alarm. Stored as it is: add fields, and never rename one. */
export interface AlarmRecord {
  transmitter: string;
  alarm: string;
  active: boolean;
  severity: Severity;
  message: string;
  raisedSeq: number;
  raisedMs: number;
  clearedMs: number | null;
  needsAcknowledging: boolean;
  acknowledged: (Actor & { atMs: number }) | null;
  shelf: Hold | null;
  /** It has had a shelf. That took the place of any in a record that is read later. */
  wasShelved?: boolean;
  /** A raise of this occurrence went out unsuppressed, so its clearing must go out too. */
  announced: boolean;
  causes: readonly string[];
  memo: Record<string, number | string>;
  /** Its latest raise, lowering or clearing. An older version's record has none. */
  event?: AlarmEvent;
  /** What kept it quiet has ended, and it is to be raised again as soon as the fault is seen to stand. */
  owesRaise?: boolean;
}

/** How far delays and holds have run, in milliseconds, each under a key of the engine's own. */
export type Progress = Record<string, number[]>;

export interface SavedAlarms {
  records: AlarmRecord[];
  /** By transmitter. */
  maintenance: Record<string, Hold>;
  /** Later changes are known to have been lost, so no answer in it can be relied on. */
  isOutdated?: boolean;
}

/** An event with the state that it leaves, to be stored together. */
export interface Change {
  event: AlarmEvent;
  record?: AlarmRecord;
  /** The transmitter's window; null when it has ended. */
  maintenance?: Hold | null;
}

export const ALARM_STATES = ["normal", "unacknowledged", "acknowledged", "returned", "shelved", "maintenance"] as const;

/** Where alarms are kept. Nothing here throws: a failing disk must not stop a page. */
export interface Journal {
  nextSeq(): number;
  saved(): SavedAlarms;
  /** Stores the event, the state that it leaves and an outbox row for each destination, all or none. */
  commit(change: Change, destinations: readonly string[]): void;
  /** Stores a change of state that has no event. */
  save?(transmitter: string, state: Omit<Change, "event">): void;
  forget(transmitter: string, alarm: string): void;
}
