/** The alarms that stood during a period, put together from the record's events. */
import { setImmediate as breathe } from "node:timers/promises";
import { type AlarmEvent, MAINTENANCE, type Severity } from "../alarms/types.js";
import type { EventPage, Queries, Range } from "../store/queries.js";

const EVENTS_A_TURN = 250;
const MOST_ACKNOWLEDGEMENTS = 5;

/** One alarm from its raising to its clearing, or one maintenance window. */
export interface Occurrence {
  seq: number;
  transmitter: string;
  alarm: string;
  /** The gravest that it became, and the message with which it did. */
  severity: Severity;
  message: string;
  raisedMs: number;
  clearedMs?: number;
  /** An alarm that is raised again needs acknowledging again. The first few are kept, and the last. */
  acknowledgements: { timeMs: number; user: string; note?: string }[];
  /** It was raised again after the last acknowledgement, if there was one. */
  unacknowledged: boolean;
  suppressed?: AlarmEvent["suppressed"];
  shelvedBy?: string;
  /** The event under which its trace is kept. */
  evidenceSeq?: number;
}

/** Of every occurrence of one alarm, listed or not. */
export interface Tally {
  transmitter: string;
  alarm: string;
  count: number;
  critical: number;
  unacknowledged: number;
  /** Within the period. */
  activeMs: number;
  listed: Occurrence[];
}

type Event = EventPage["events"][number];

function begun({ seq, raisedSeq, transmitter, alarm, severity, message, time, suppressed }: Event): Occurrence {
  const unacknowledged = alarm !== MAINTENANCE;
  const named = { seq: raisedSeq ?? seq, transmitter, alarm, severity, message, suppressed };
  return { ...named, raisedMs: Date.parse(time), acknowledgements: [], unacknowledged };
}

function apply(occurrence: Occurrence, event: Event, { toMs }: Range): void {
  const { type, user = "", note } = event;
  const timeMs = Date.parse(event.time);
  if (type === "cleared" || type === "maintenance_ended") occurrence.clearedMs ??= timeMs;
  if (type === "shelved" && occurrence.clearedMs === undefined) occurrence.shelvedBy = user;
  if (type === "acknowledged") {
    occurrence.acknowledgements.splice(MOST_ACKNOWLEDGEMENTS - 1, 1, { timeMs, user, note });
    occurrence.unacknowledged = false;
  }
  if (type !== "raised" || timeMs >= toMs) return;
  occurrence.unacknowledged = true;
  if (!event.suppressed) occurrence.suppressed = undefined;
  if (event.hasEvidence) occurrence.evidenceSeq ??= event.seq;
  if (event.severity === "critical" && occurrence.severity !== "critical") {
    occurrence.severity = "critical";
    occurrence.message = event.message;
  }
}

/**
 * Reads the whole record a page at a time, since an alarm may be raised long before the period, and acknowledged after
 * it. Past `mostListed`, the most frequent alarm loses its latest, so that one which chatters crowds out no other.
 */
export async function tallyAlarms(
  record: Pick<Queries, "events">,
  range: Range,
  isWanted: (transmitter: string) => boolean,
  mostListed: number,
): Promise<Tally[]> {
  const latest = new Map<string, Occurrence>();
  const tallies = new Map<string, Tally>();
  let listed = 0;

  function finish(name: string, occurrence: Occurrence): void {
    const { transmitter, alarm, raisedMs, clearedMs = Infinity } = occurrence;
    if (raisedMs >= range.toMs || (raisedMs < range.fromMs && clearedMs <= range.fromMs)) return;
    const empty = { transmitter, alarm, count: 0, critical: 0, unacknowledged: 0, activeMs: 0, listed: [] };
    const tally: Tally = tallies.get(name) ?? empty;
    tallies.set(name, tally);
    tally.count++;
    if (occurrence.severity === "critical") tally.critical++;
    if (occurrence.unacknowledged) tally.unacknowledged++;
    tally.activeMs += Math.max(0, Math.min(clearedMs, range.toMs) - Math.max(raisedMs, range.fromMs));
    tally.listed.push(occurrence);
    if (++listed <= mostListed) return;
    [...tallies.values()].reduce((a, b) => (b.listed.length > a.listed.length ? b : a)).listed.pop();
  }

  function take(event: Event): void {
    const name = `${event.transmitter} ${event.alarm}`;
    let occurrence = latest.get(name);
    const isNew = event.type === "raised" && (event.raisedSeq ?? event.seq) !== occurrence?.seq;
    if (isNew || event.type === "maintenance_started") {
      if (occurrence) {
        // A new window replaces the old with no event to end it.
        occurrence.clearedMs ??= Date.parse(event.time);
        finish(name, occurrence);
      }
      latest.set(name, (occurrence = begun(event)));
    }
    if (occurrence) apply(occurrence, event, range);
  }

  for (let afterSeq: number | undefined = 0; afterSeq !== undefined; await breathe()) {
    const { events, more }: EventPage = record.events({ afterSeq, limit: EVENTS_A_TURN });
    for (const event of events) if (isWanted(event.transmitter)) take(event);
    afterSeq = more ? events.at(-1)?.seq : undefined;
  }
  for (const [name, occurrence] of latest) finish(name, occurrence);
  return [...tallies].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, tally]) => tally);
}

export const listedIn = (tallies: readonly Tally[]): Occurrence[] =>
  tallies.flatMap((tally) => tally.listed).sort((a, b) => a.seq - b.seq);
