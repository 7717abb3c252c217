/** Decides when a flood or a chattering alarm waits for a digest. Pure: the time is passed in. */
import type { AlarmEvent } from "../../alarms/types.js";
import { keyOf, type Notice, type Notifier } from "./contract.js";

const WINDOW_MS = 600_000;
/** More events than this in the window are a flood. */
const FLOOD = 10;
/** An alarm raised this often in the window is chattering. */
const CHATTER = 3;

/** The latest times at which something was sent. No rule counts past FLOOD. */
type Times = number[];

const added = (times: Times | undefined, nowMs: number): Times => [...(times ?? []).slice(-FLOOD), nowMs];
const isCriticalRaise = ({ type, severity }: AlarmEvent): boolean => type === "raised" && severity === "critical";

export class Pacing {
  private sent: Times = [];
  /** By alarm, so the config bounds them. */
  private readonly raises = new Map<string, Times>();
  private readonly criticals = new Map<string, Times>();

  constructor(private readonly notifier: Pick<Notifier, "digestEvery" | "keepsIncidents">) {}

  /** How much longer these events should wait. They leave together, so one that cannot wait takes the rest along. */
  holdMs({ events, reminders }: Notice, nowMs: number): number {
    const isUrgent = (event: AlarmEvent): boolean =>
      isCriticalRaise(event) && this.recent(this.criticals.get(keyOf(event)), nowMs) < CHATTER - 1;
    if (reminders.length || events.some(isUrgent)) return 0;
    const chatters = this.chatterIn(events, nowMs);
    // An incident goes on paging until it hears of the acknowledgement, so nothing that a person did may wait.
    const isNoisy = this.notifier.keepsIncidents
      ? events.every((event) => chatters(event) && event.user === undefined)
      : events.every(chatters) || this.recent(this.sent, nowMs) + events.length > FLOOD;
    return isNoisy ? Math.max(0, (this.sent.at(-1) ?? -Infinity) + this.notifier.digestEvery - nowMs) : 0;
  }

  /** An incident's form of a digest: what a chattering alarm did before its last and gravest raise need not be sent. */
  superseded(events: readonly AlarmEvent[], nowMs: number): AlarmEvent[] {
    const standing = new Map<string, AlarmEvent>();
    for (const event of events.filter(this.chatterIn(events, nowMs))) {
      const isLesser = standing.get(keyOf(event))?.severity === "critical" && event.severity !== "critical";
      if (event.type === "raised" && !isLesser) standing.set(keyOf(event), event);
    }
    return events.filter((event) => event.seq < (standing.get(keyOf(event))?.seq ?? 0));
  }

  /** Notes a delivery. */
  record({ events, reminders }: Notice, nowMs: number): void {
    const fresh = events.filter(({ seq }) => !reminders.includes(seq));
    this.count(fresh, nowMs);
    this.sent = [...this.sent, ...fresh.map(() => nowMs)].slice(-FLOOD);
    for (const key of fresh.filter(isCriticalRaise).map(keyOf)) {
      this.criticals.set(key, added(this.criticals.get(key), nowMs));
    }
  }

  /** Counts raises towards chatter, whether or not they were sent. */
  count(events: readonly AlarmEvent[], nowMs: number): void {
    for (const key of raisedKeys(events)) this.raises.set(key, added(this.raises.get(key), nowMs));
  }

  private chatterIn(waiting: readonly AlarmEvent[], nowMs: number): (event: AlarmEvent) => boolean {
    const counts = new Map<string, number>();
    for (const key of raisedKeys(waiting)) counts.set(key, (counts.get(key) ?? 0) + 1);
    return (event) => this.recent(this.raises.get(keyOf(event)), nowMs) + (counts.get(keyOf(event)) ?? 0) >= CHATTER;
  }

  private recent(times: Times | undefined, nowMs: number): number {
    // The window must span two digests, or a steady chatter would look new at each.
    const sinceMs = nowMs - Math.max(WINDOW_MS, 2.5 * this.notifier.digestEvery);
    return (times ?? []).filter((atMs) => atMs > sinceMs).length;
  }
}

const raisedKeys = (events: readonly AlarmEvent[]): string[] =>
  events.filter(({ type }) => type === "raised").map(keyOf);
