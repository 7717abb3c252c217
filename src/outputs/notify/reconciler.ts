/** Compares what is true now with what one recipient has heard or has queued, and gives the events that it lacks. */
import { createHash } from "node:crypto";
import type { AlarmEvent, AlarmRecord } from "../../alarms/types.js";
import type { Services } from "../../monitor/services.js";
import { type Channel, failingNotifier, keyOf, type Notifier, type Subject } from "./contract.js";
import { type HeardLedger, type Standing, standingAfter } from "./heard.js";
import type { Recipients } from "./recipients.js";
import { isAlarming } from "./story.js";

/** What was refused for good is offered again this often while it matters, and at each start. */
const OFFER_AGAIN_MS = 600_000;
const ENDINGS = ["cleared", "acknowledged", "shelved"];

export interface ReconcilerOptions extends Pick<Services, "clock" | "alarms"> {
  ledger: HeardLedger;
  recipients: Recipients;
}

/** A number, or an address, that is changed behind an unchanged name is someone new. A digest keeps a URL secret. */
function idOf(name: string, { type, address = "" }: Notifier, { recipient = address }: Channel): string {
  return `${name}#${createHash("sha256").update(`${type} ${recipient}`).digest("hex").slice(0, 16)}`;
}

export class Reconciler {
  private readonly id: string;
  /** By alarm. */
  private readonly refusedMs = new Map<string, number>();
  /** By alarm, the clearing or answer that it has heard since the latest raise. */
  private readonly endings = new Map<string, AlarmEvent>();

  constructor(
    private readonly name: string,
    private readonly notifier: Notifier,
    channel: Channel,
    private readonly options: ReconcilerOptions,
  ) {
    this.id = idOf(name, notifier, channel);
    options.ledger.enrol(this.id);
  }

  /** Its last refusal, until it has made that good. */
  get refusal(): string | undefined {
    return this.options.ledger.of(this.id).refusal;
  }

  /** An older version kept only whom an alarm was addressed to, and an upgrade must not page them all again. */
  assumeTold(): void {
    const { alarms, recipients, ledger } = this.options;
    const older = alarms.views().flatMap(({ transmitter, alarm }) => alarms.activeAlarm(transmitter, alarm) ?? []);
    const told = older.filter((record) => !record.event && recipients.addressees(record).includes(this.name));
    const words = told.map((record) => recipients.wordOn(record));
    if (words.length) ledger.change(this.id, { standing: standingAfter(ledger.of(this.id).standing, words) });
  }

  /** The name of the notifier that it has just left for this one, if it has. */
  inherit(): string | undefined {
    return this.options.ledger.inherit(this.id);
  }

  /** For a service that has lost track of its incidents. Every live one is sent again. */
  forgetLive(): void {
    const { ledger } = this.options;
    const words = Object.entries(ledger.of(this.id).standing).map(([key, word]) => [key, { ...word, seq: 0 }] as const);
    ledger.change(this.id, { standing: Object.fromEntries(words) });
  }

  hasHeard(record: AlarmRecord): boolean {
    const word = this.options.ledger.of(this.id).standing[keyOf(record)];
    return word?.raisedSeq === record.raisedSeq && word.severity === record.severity;
  }

  isBehind(): boolean {
    return this.lacks([]).some((subject) => this.mayOffer(subject));
  }

  isBehindOn(record: AlarmRecord): boolean {
    return this.isNews(record, this.options.ledger.of(this.id).standing) && this.mayOffer(record);
  }

  /** `queued` is all that it has queued. */
  missing(queued: readonly AlarmEvent[]): AlarmEvent[] {
    const { alarms, recipients } = this.options;
    const lacking = this.lacks(queued)
      .filter((subject) => this.mayOffer(subject))
      .map((subject) => {
        const record = alarms.record(subject.transmitter, subject.alarm);
        return record?.active ? recipients.wordOn(record) : (record?.event ?? alarms.lateClearing(subject));
      });
    // While the disk could not be read, that may have gone out ahead of its raise.
    const overtaken = Object.values(standingAfter({}, queued)).flatMap((word) => {
      const ending = this.endings.get(keyOf(word));
      return ending && ending.raisedSeq === word.raisedSeq && ending.seq > word.seq ? ending : [];
    });
    return [...overtaken, ...lacking].filter(({ seq }) => !queued.some((each) => each.seq === seq));
  }

  delivered(events: readonly AlarmEvent[]): void {
    const { ledger } = this.options;
    ledger.change(this.id, { standing: standingAfter(ledger.of(this.id).standing, events) });
    for (const event of events) {
      if (ENDINGS.includes(event.type)) this.endings.set(keyOf(event), event);
      else if (isAlarming(event)) this.endings.delete(keyOf(event));
    }
    // Alarms about notifiers neither raise nor clear a refusal, or two notifiers could page each other for ever.
    if (this.refusal === undefined || events.every(failingNotifier)) return;
    // A service that keeps incidents may have been sent nothing at all for any other event.
    if (this.notifier.keepsIncidents && !events.some((event) => isAlarming(event) || event.type === "cleared")) return;
    const isOwed = this.lacks([]).some((subject) => this.refusedMs.has(keyOf(subject)) && !failingNotifier(subject));
    if (!isOwed) ledger.change(this.id, { refusal: undefined });
  }

  refused(event: AlarmEvent, refusal: string): void {
    this.refusedMs.set(keyOf(event), this.options.clock.monoMs());
    if (!failingNotifier(event)) this.options.ledger.change(this.id, { refusal });
  }

  private mayOffer(subject: Subject): boolean {
    return this.options.clock.monoMs() - (this.refusedMs.get(keyOf(subject)) ?? -Infinity) >= OFFER_AGAIN_MS;
  }

  /** The alarms that call for it and that it would not know of, and those that it would take to be active and are not. */
  private lacks(queued: readonly AlarmEvent[]): Pick<AlarmEvent, "transmitter" | "alarm" | "severity" | "raisedSeq">[] {
    const { alarms, ledger } = this.options;
    const standing = standingAfter(ledger.of(this.id).standing, queued);
    const untold = alarms.unanswered().filter((record) => this.isNews(record, standing));
    const ended = Object.values(standing).filter(({ transmitter, alarm }) => !alarms.activeAlarm(transmitter, alarm));
    return [...untold, ...ended];
  }

  private isNews(record: AlarmRecord, standing: Standing): boolean {
    const { alarms, recipients } = this.options;
    const word = standing[keyOf(record)];
    const isItsOwn = word?.raisedSeq === record.raisedSeq || recipients.addressees(record).includes(this.name);
    return (
      isItsOwn && word?.seq !== recipients.wordOn(record).seq && alarms.isCalling(record.transmitter, record.alarm)
    );
  }
}
