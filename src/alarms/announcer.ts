/** Words each change of an alarm or a window as an event, and hands it out with the state that it leaves. */
import { isoTime } from "../base/format.js";
import type { AlarmCatalogue } from "./kinds.js";
import {
  type Actor,
  type AlarmEvent,
  type AlarmRecord,
  type Change,
  type EventType,
  type Hold,
  MAINTENANCE,
  type Now,
} from "./types.js";

export interface AnnouncerOptions {
  site: string;
  /** How a message names a transmitter, or the site. */
  who: (transmitter: string) => string;
  nextSeq: () => number;
  emit: (change: Change) => void;
}

type Subject = Pick<AlarmRecord, "transmitter" | "alarm" | "severity">;

const signed = (actor: Actor | undefined): string =>
  actor ? ` by ${actor.user}${actor.note ? `: ${actor.note}` : "."}` : ".";

export class Announcer {
  constructor(
    private readonly options: AnnouncerOptions,
    private readonly catalogue: AlarmCatalogue,
  ) {}

  /** `text` follows the alarm's label. */
  about({ transmitter, alarm }: Subject, text: string): string {
    return `${this.options.who(transmitter)}: ${this.catalogue.kindOf(alarm).label} ${text}`;
  }

  /** A raise, a lowering or a clearing. It stays with the record, for whoever has yet to be told. */
  state(record: AlarmRecord, type: EventType, message: string, now: Now, more: Partial<AlarmEvent>): void {
    const event = this.event(record, type, message, now);
    record.raisedSeq ||= event.seq;
    record.event = { ...event, raisedSeq: record.raisedSeq, ...more };
    this.options.emit({ event: record.event, record: { ...record } });
  }

  action(record: AlarmRecord, type: EventType, text: string, now: Now, actor?: Actor): void {
    const event = this.event(record, type, this.about(record, text + signed(actor)), now);
    this.options.emit({ event: { ...event, raisedSeq: record.raisedSeq, ...actor }, record: { ...record } });
  }

  window(transmitter: string, hold: Hold | null, text: string, now: Now, actor?: Actor): void {
    const subject = { transmitter, alarm: MAINTENANCE, severity: "warning" } as const;
    const type = hold ? "maintenance_started" : "maintenance_ended";
    const event = this.event(subject, type, `${this.options.who(transmitter)}: ${text}${signed(actor)}`, now);
    this.options.emit({ event: { ...event, ...actor }, maintenance: hold });
  }

  /** Numbered, but not handed out. */
  event({ transmitter, alarm, severity }: Subject, type: EventType, message: string, now: Now): AlarmEvent {
    const { site, nextSeq } = this.options;
    const { label } = this.catalogue.kindOf(alarm);
    return { seq: nextSeq(), time: isoTime(now.wallMs), site, transmitter, alarm, label, type, severity, message };
  }
}
