/** One configured notifier at work: its queues, and the alarm that says when it is failing. */
import { NOTIFIER_PREFIX } from "../../alarms/kinds.js";
import { type AlarmEvent, type AlarmRecord, type Condition, SITE, UNKNOWN } from "../../alarms/types.js";
import type { Services } from "../../monitor/services.js";
import type { Note } from "../../store/notes.js";
import type { Channel, ChannelContext, Notifier } from "./contract.js";
import { Queue } from "./queue.js";
import { Reconciler, type ReconcilerOptions } from "./reconciler.js";

export type OutletServices = Pick<Services, "clock" | "log" | "store" | "alarms">;

export class Outlet {
  readonly queues: Queue[] = [];
  /** One for each queue. */
  readonly reconcilers: Reconciler[] = [];

  constructor(
    readonly name: string,
    readonly notifier: Notifier,
    private readonly context: ChannelContext,
    private readonly services: OutletServices,
    shared: Pick<ReconcilerOptions, "ledger" | "recipients">,
  ) {
    for (const channel of notifier.open(context)) {
      const reconciler = new Reconciler(name, notifier, channel, { ...services, ...shared });
      this.reconcilers.push(reconciler);
      this.queues.push(this.queueOf(channel, reconciler));
    }
  }

  /** Wakes each queue whose recipient does not know the present state. */
  reconcile(): void {
    this.queues.forEach((queue, i) => this.reconcilers[i]?.isBehind() && queue.wake());
  }

  /** For an alarm that is calling now. A queue may be busy until it no longer is, so this does not wait for its turn. */
  catchUp(record: AlarmRecord): void {
    for (const [i, queue] of this.queues.entries()) {
      if (this.reconcilers[i]?.isBehindOn(record)) queue.topUp();
      else if (queue.options.channel.refresh?.awaits?.(record)) queue.refreshNow();
    }
  }

  /** It was opened without its memory, which can now be read. */
  reopen(): void {
    for (const { options } of this.queues) options.channel.join?.(this.context.memory);
    if (this.notifier.keepsIncidents) for (const reconciler of this.reconcilers) reconciler.forgetLive();
  }

  /** A notifier that is renamed reaches the same people, and the same open incidents. Call once all are made. */
  inherit(memoryOf: (name: string) => Note): void {
    for (const [i, { options }] of this.queues.entries()) {
      const former = this.reconcilers[i]?.inherit();
      if (former !== undefined) options.channel.join?.(memoryOf(former));
    }
  }

  reportHealth(): void {
    this.services.alarms.report(SITE, NOTIFIER_PREFIX + this.name, this.health());
  }

  private queueOf(channel: Channel, reconciler: Reconciler): Queue {
    const { name, notifier } = this;
    const { clock, log, store } = this.services;
    const label = channel.recipient ? `${name}/${channel.recipient}` : name;
    const missing = (queued: readonly AlarmEvent[]): AlarmEvent[] => reconciler.missing(queued);
    const delivered = (events: readonly AlarmEvent[]): void => {
      log.debug({ notifier: label, seqs: events.map(({ seq }) => seq) }, `The notifier ${label} delivered`);
      reconciler.delivered(events);
    };
    const refused = (event: AlarmEvent, problem: string): void => {
      const text = `The notifier ${label} refused event ${event.seq} for good (${problem}). It said: ${event.message}`;
      log.error({ notifier: label, refusedSeq: event.seq }, text);
      reconciler.refused(event, text);
      this.reportHealth();
    };
    return new Queue({ label, notifier, channel, outbox: store.outbox, clock, log, missing, delivered, refused });
  }

  private health(): Condition {
    const { clock, store } = this.services;
    const problems = new Map<string, string>();
    let unsure = false;
    for (const [i, { trouble, destination, options }] of this.queues.entries()) {
      const refusal = this.reconcilers[i]?.refusal;
      if (refusal) problems.set(`${options.label} refused`, refusal);
      if (trouble && (trouble.error.kind === "setup" || clock.monoMs() - trouble.sinceMs >= this.notifier.alarmAfter)) {
        const advice = trouble.error.kind === "setup" ? " Check its address and credentials in the config." : "";
        const text = `The notifier ${options.label} cannot deliver: ${trouble.error.message}.${advice}`;
        problems.set(options.label, `${text} Its events are kept for it.`);
      } else if (trouble !== null) {
        const isTrying = trouble !== undefined || options.channel.refresh !== undefined;
        unsure ||= isTrying || store.outbox.depth(destination) > 0;
      }
    }
    if (problems.size) {
      const message = (): string => [...problems.values()].join(" ");
      return { state: "active", severity: "warning", message, causes: [...problems.keys()] };
    }
    return unsure ? UNKNOWN : { state: "normal", message: () => `The notifier ${this.name} has caught up.` };
  }
}
