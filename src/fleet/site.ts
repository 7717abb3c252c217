/** What has been heard of one site. Ages run on the fleet's own clock, since a site's may be wrong. */
import type { AlarmView } from "../alarms/schema.js";
import { type Now, SITE } from "../alarms/types.js";
import { isoTime } from "../base/format.js";
import { MOST_ALARMS, MOST_TRANSMITTERS } from "./limits.js";
import type { Content } from "./messages.js";
import { type AlarmPayload, alarmViewOf, type Identity, type InfoPayload, type StatePayload } from "./payloads.js";

export interface HeldState {
  given: StatePayload;
  checksum: number;
  received: Now;
  retained: boolean;
  /** It was seen being published, and the site has not gone offline since. */
  live: boolean;
}

interface HeldAlarm {
  view: AlarmView;
  /** A list of alarms that leaves this one out ends it, so a clearing that was missed cannot leave it standing. */
  listed: boolean;
}

/** `alarms` means that they changed, and should be shown at once. */
export type Outcome = "taken" | "alarms" | "over_limit";

/** A site that goes offline this many times, and never stays up this long between them, is not watching. */
export const RESTART_LOOP = { drops: 4, steadyMs: 60_000 };

export class Site {
  identity: Identity = { name: null, url: null, version: null };
  readonly states = new Map<string, HeldState>();
  /** The last live message, on the monotonic clock. */
  heardMs = -Infinity;
  /** The same on the wall clock, which outlives a restart. */
  heardAtMs: number | null = null;
  /** Since its will or goodbye. `topics` are those that it has published since. */
  offline: { sinceMs: number; topics: Set<string> } | undefined;
  private readonly held = new Map<string, HeldAlarm>();
  private alarmChanges = 0;
  /** The times in a row that it has gone offline soon after it came back, and when it last came back. */
  private drops = 0;
  private backMs = -Infinity;

  constructor(readonly id: string) {}

  /** Those back to normal too. */
  get alarms(): AlarmView[] {
    return [...this.held.values()].map(({ view }) => view);
  }

  keepsDropping(nowMs: number): boolean {
    return this.drops >= RESTART_LOOP.drops && (!!this.offline || nowMs - this.backMs < RESTART_LOOP.steadyMs);
  }

  /** `sinceMs` is when the fleet began to listen. */
  isSteady(nowMs: number, sinceMs: number): boolean {
    return nowMs - Math.max(this.backMs, sinceMs) >= RESTART_LOOP.steadyMs;
  }

  /** `live` is false for a retained message, which may be of any age. */
  take(content: Content, live: boolean, now: Now): Outcome {
    const before = this.alarmChanges;
    const wasOffline = this.offline !== undefined;
    if (!this.apply(content, live, now)) return "over_limit";
    if (wasOffline && !this.offline) this.backMs = now.monoMs;
    if (!wasOffline && this.offline && live) {
      this.drops = now.monoMs - this.backMs < RESTART_LOOP.steadyMs ? this.drops + 1 : 1;
    }
    return this.alarmChanges === before ? "taken" : "alarms";
  }

  /** Alarm topics may be removed while the fleet is not listening. */
  missedMessages(): void {
    for (const alarm of this.held.values()) alarm.listed = true;
  }

  private apply(content: Content, live: boolean, now: Now): boolean {
    switch (content.kind) {
      case "state":
        return this.takeState(content, live, now);
      case "alarm": {
        const { transmitter, alarm, given } = content;
        if (!given)
          return (this.removeAlarms((view) => view.transmitter === transmitter && view.alarm === alarm), true);
        if (live) this.hear(now);
        return this.putAlarm(transmitter, alarm, given, !live, now);
      }
      case "info":
        return this.takeInfo(content.given, live, now);
      case "offline":
        this.offline = { sinceMs: this.offline?.sinceMs ?? now.monoMs, topics: new Set() };
        for (const state of this.states.values()) state.live = false;
        return true;
      case "nothing":
        return true;
      default:
        if (content.kind === "online") this.offline = undefined;
        if (live) this.hear(now);
        return true;
    }
  }

  /**
   * A will can land after the `online` of the site's next connection, so going on publishing undoes it. That takes
   * two messages on one topic: a bridge that reconnects sends each retained topic of a dead site once, as if live.
   */
  private hear(now: Now, topic?: string): void {
    if (this.offline && topic !== undefined) {
      if (this.offline.topics.has(topic)) this.offline = undefined;
      else this.offline.topics.add(topic);
    }
    if (this.offline) return;
    this.heardMs = now.monoMs;
    this.heardAtMs = now.wallMs;
  }

  private takeInfo({ name, url, version, transmitters, alarms }: InfoPayload, live: boolean, now: Now): boolean {
    this.identity = { name, url, version };
    if (live) this.hear(now, SITE);
    if (live && transmitters) {
      for (const id of this.states.keys()) if (!transmitters.includes(id)) this.states.delete(id);
      this.removeAlarms(({ transmitter }) => transmitter !== SITE && !transmitters.includes(transmitter));
    }
    return this.takeList(SITE, alarms, live, now);
  }

  private takeState(content: Extract<Content, { kind: "state" }>, live: boolean, now: Now): boolean {
    const { transmitter, given, checksum } = content;
    const earlier = this.states.get(transmitter);
    if (!given) return (this.states.delete(transmitter), true);
    if (!earlier && this.states.size >= MOST_TRANSMITTERS) return false;
    const isReplay = given.time !== null && checksum === earlier?.checksum;
    if (live) this.hear(now, isReplay ? undefined : transmitter);
    if (isReplay) return true;
    this.states.set(transmitter, { given, checksum, received: now, retained: !live, live: live && !this.offline });
    return this.takeList(transmitter, given.alarms, live, now);
  }

  /** Retained messages come in any order, so a retained list only fills in what no alarm's topic has said. */
  private takeList(transmitter: string, list: InfoPayload["alarms"], live: boolean, now: Now): boolean {
    if (!list) return true;
    const isCurrent = live && !this.offline;
    if (isCurrent) {
      const names = new Set(list.map(({ alarm }) => alarm));
      const isOver = (view: AlarmView): boolean => view.state !== "normal" && !names.has(view.alarm);
      this.removeAlarms((view, listed) => listed && view.transmitter === transmitter && isOver(view));
    }
    return list
      .filter(({ alarm }) => isCurrent || !this.held.has(`${transmitter}/${alarm}`))
      .map((given) => this.putAlarm(transmitter, given.alarm, given, true, now))
      .every(Boolean);
  }

  private putAlarm(transmitter: string, alarm: string, given: AlarmPayload, listed: boolean, now: Now): boolean {
    const key = `${transmitter}/${alarm}`;
    const earlier = this.held.get(key)?.view;
    if (!earlier && this.held.size >= MOST_ALARMS) this.removeAlarms((view) => !view.active);
    if (!earlier && this.held.size >= MOST_ALARMS) return false;
    const view = alarmViewOf(transmitter, alarm, given, earlier?.active ? earlier.raisedAt : isoTime(now.wallMs));
    if (view.state !== earlier?.state || view.severity !== earlier.severity) this.alarmChanges++;
    this.held.set(key, { view, listed });
    return true;
  }

  private removeAlarms(isGone: (view: AlarmView, listed: boolean) => boolean): void {
    for (const [key, { view, listed }] of this.held) {
      if (!isGone(view, listed)) continue;
      this.held.delete(key);
      this.alarmChanges++;
    }
  }
}
