/** Decides when a flood or a chattering alarm waits for a digest. Pure: the time is passed in. */
import type { AlarmEvent } from "../../alarms/types.js";
import { keyOf, type Notice } from "./contract.js";

const WINDOW_MS = 600_000;
/** More events than this in the window are a flood. */
const FLOOD = 10;
/** An alarm raised this often in the window is chattering. */
const CHATTER = 3;

/** The latest times at which something was sent. No rule counts past FLOOD. */
type Times = number[];

export class Pacing {
  private sent: Times = [];
  /** By alarm, so the config bounds them. */
  private readonly raises = new Map<string, Times>();
  private readonly criticals = new Map<string, Times>();

  constructor(private readonly everyMs: number) {}

  /** How much longer these events should wait. They leave together, so one that cannot wait takes the rest along. */
  holdMs({ events, reminders }: Notice, nowMs: number): number {
    // The window must span two digests, or a steady chatter would look new at each.
    const sinceMs = nowMs - Math.max(WINDOW_MS, 2.5 * this.everyMs);
    const recent = (times: Times = []): number => times.filter((atMs) => atMs > sinceMs).length;
    const isUrgent = (event: AlarmEvent): boolean =>
      isCriticalRaise(event) && recent(this.criticals.get(keyOf(event))) < CHATTER - 1;
    if (reminders.length || events.some(isUrgent)) return 0;

    const waitingRaises = events.filter(({ type }) => type === "raised").map(keyOf);
    const chatters = (key: string): boolean =>
      recent(this.raises.get(key)) + waitingRaises.filter((each) => each === key).length >= CHATTER;
    const isNoisy = recent(this.sent) + events.length > FLOOD || events.map(keyOf).every(chatters);
    return isNoisy ? Math.max(0, (this.sent.at(-1) ?? -Infinity) + this.everyMs - nowMs) : 0;
  }

  record({ events, reminders }: Notice, nowMs: number): void {
    const added = (times: Times = []): Times => [...times.slice(-FLOOD), nowMs];
    for (const event of events.filter(({ seq }) => !reminders.includes(seq))) {
      const key = keyOf(event);
      this.sent = added(this.sent);
      if (event.type === "raised") this.raises.set(key, added(this.raises.get(key)));
      if (isCriticalRaise(event)) this.criticals.set(key, added(this.criticals.get(key)));
    }
  }
}

const isCriticalRaise = ({ type, severity }: AlarmEvent): boolean => type === "raised" && severity === "critical";
