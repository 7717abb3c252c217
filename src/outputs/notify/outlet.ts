/** One configured notifier at work: its queues, and the alarm that says when it is failing. */
import { NOTIFIER_PREFIX } from "../../alarms/kinds.js";
import { type AlarmEvent, type Condition, SITE, UNKNOWN } from "../../alarms/types.js";
import type { Services } from "../../monitor/services.js";
import { type ChannelContext, failingNotifier, type Notifier } from "./contract.js";
import { Queue } from "./queue.js";

export class Outlet {
  readonly queues: Queue[];
  /** The last refusal of each queue that has delivered nothing since. */
  private readonly refusals = new Map<string, string>();

  constructor(
    readonly name: string,
    readonly notifier: Notifier,
    context: ChannelContext,
    private readonly services: Pick<Services, "clock" | "log" | "store" | "alarms">,
  ) {
    const { clock, log, store } = services;
    this.queues = notifier.open(context).map((channel) => {
      const label = channel.recipient ? `${name}/${channel.recipient}` : name;
      const delivered = (events: readonly AlarmEvent[]): void => {
        log.debug({ notifier: label, seqs: events.map(({ seq }) => seq) }, `The notifier ${label} delivered`);
        if (!events.every(failingNotifier)) this.refusals.delete(label);
      };
      const refused = (event: AlarmEvent, problem: string): void => this.refused(label, event, problem);
      return new Queue({ label, notifier, channel, outbox: store.outbox, clock, log, delivered, refused });
    });
  }

  reportHealth(): void {
    this.services.alarms.report(SITE, NOTIFIER_PREFIX + this.name, this.health());
  }

  private refused(label: string, event: AlarmEvent, problem: string): void {
    const text = `The notifier ${label} refused event ${event.seq} for good (${problem}). It said: ${event.message}`;
    this.services.log.error({ notifier: label, refusedSeq: event.seq }, text);
    // Alarms about notifiers neither raise nor clear a refusal, or two notifiers could page each other for ever.
    if (failingNotifier(event)) return;
    this.refusals.set(label, text);
    this.reportHealth();
  }

  private health(): Condition {
    const { clock, store } = this.services;
    const problems = new Map([...this.refusals].map(([label, text]) => [`${label} refused`, text]));
    let unsure = false;
    for (const { trouble, destination, options } of this.queues) {
      if (trouble && (trouble.error.kind === "setup" || clock.monoMs() - trouble.sinceMs >= this.notifier.alarmAfter)) {
        const advice = trouble.error.kind === "setup" ? " Check its address and credentials in the config." : "";
        const text = `The notifier ${options.label} cannot deliver: ${trouble.error.message}.${advice}`;
        problems.set(options.label, `${text} Its events are kept for it.`);
      } else if (trouble !== null) {
        unsure ||= trouble !== undefined || store.outbox.peek(destination, 1).length > 0;
      }
    }
    if (problems.size) {
      const message = (): string => [...problems.values()].join(" ");
      return { state: "active", severity: "warning", message, causes: [...problems.keys()] };
    }
    return unsure ? UNKNOWN : { state: "normal", message: () => `The notifier ${this.name} has caught up.` };
  }
}
