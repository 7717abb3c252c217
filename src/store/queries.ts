/** What can be asked of the record. Times are wall-clock milliseconds; a range holds `fromMs` and not `toMs`. */
import type { AlarmEvent, EventType, Severity } from "../alarms/types.js";
import type { Judged } from "../spectrum/assessment.js";

export const MOST_EVENTS = 1000;
export const MOST_POINTS = 5000;

/** Series that come from sweeps. Every other series is a reading, under its own name. */
export const SWEEP_SERIES = {
  margin: "mask_margin",
  /** The worst band clear of the floor, below and above the channel. */
  lower: "mask_margin_lower",
  upper: "mask_margin_upper",
  power: "channel_power",
} as const;

export interface Range {
  fromMs: number;
  toMs: number;
}

export interface EventQuery extends Partial<Range> {
  beforeSeq?: number;
  afterSeq?: number;
  /** Newest first, unless only `afterSeq` is given. */
  order?: "newest" | "oldest";
  /** 100 by default, and MOST_EVENTS at most. */
  limit?: number;
  transmitter?: string;
  alarm?: string;
  type?: EventType;
  severity?: Severity;
  raisedSeq?: number;
  /** Plain text to find in the message, alarm, transmitter, user or note. ASCII letters match in either case. */
  text?: string;
}

export interface EventPage {
  events: (AlarmEvent & { hasEvidence: boolean })[];
  /** More match: ask again from the last event's `seq`. */
  more: boolean;
}

export interface SeriesInfo {
  transmitter: string;
  name: string;
  unit: string;
}

export interface SeriesQuery extends Range {
  transmitter: string;
  name: string;
}

export interface HistoryQuery extends SeriesQuery {
  /** The most wanted: 500 by default, and MOST_POINTS at most. */
  points?: number;
  /** The least step wanted, such as an hour for a forecast. */
  stepMs?: number;
}

/** Columns of one length, evenly spaced. Null is a gap: nothing good was read in that step. */
export interface History {
  /** Null for a series that was never recorded. */
  unit: string | null;
  stepMs: number;
  /** The start of each step. */
  timeMs: number[];
  min: (number | null)[];
  mean: (number | null)[];
  max: (number | null)[];
}

export interface Summary {
  unit: string;
  min: number;
  mean: number;
  max: number;
  count: number;
}

/** Seconds. Time with the daemon down is in none of these, and time with every device lost only in `watched`. */
export interface TimeTotals {
  watched: number;
  onAir: number;
  offAir: number;
  /** These four leave out time off the air. */
  passing: number;
  /** Inconclusive, but passing as far as `verifyTo`. */
  shouldersPassing: number;
  failing: number;
  unverified: number;
}

/** The instrument's own settings (RBW, detector, attenuation, model) are in the trace. */
export interface StoredSweep extends Judged {
  timeMs: number;
}

export interface Reference extends StoredSweep {
  savedMs: number;
  user?: string;
  note?: string;
}

/** The good readings of one poll. */
export interface Poll {
  timeMs: number;
  values: Record<string, number>;
}

export interface Evidence {
  /** Of the `raised` event that it was kept for. */
  seq: number;
  transmitter: string;
  sweep: StoredSweep;
  lastGood: StoredSweep | null;
  /** The analyzer's driver and link, and what the config asked of it. */
  settings: Record<string, unknown>;
  /** Up to a minute each side of the event. `after` fills in when that minute ends. */
  readings: { units: Record<string, string>; before: Poll[]; after: Poll[] };
}

export interface Queries {
  events(query?: EventQuery): EventPage;
  series(transmitter?: string): SeriesInfo[];
  history(query: HistoryQuery): History;
  /** Undefined where nothing was read. */
  summary(query: SeriesQuery): Summary | undefined;
  totals(transmitter: string, range: Range): TimeTotals;
  /** For a later event of the same occurrence, such as its clearing, the evidence of the first raise. */
  evidence(seq: number): Evidence | undefined;
  reference(transmitter: string): Reference | undefined;
}

export interface References {
  /** Undefined removes it. False means that the disk would not take it. */
  saveReference(transmitter: string, reference: Reference | undefined): boolean;
}
