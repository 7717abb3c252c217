/** Alertmanager's API v2. An alert's labels are its identity, and it lapses unless it is sent again. */
import { z } from "zod";
import type { AlarmEvent } from "../../../alarms/types.js";
import { isoTime } from "../../../base/format.js";
import * as s from "../../../base/schema.js";
import { checked, type Note } from "../../../store/notes.js";
import { type Channel, type ChannelContext, commonKeys, keyOf, type Notice, type Notifier } from "../contract.js";
import { exchange, secretsOf, under } from "../http.js";
import { headerSecrets, httpUrl, serverKeys } from "../keys.js";
import { isAlarming } from "../story.js";

/** An end is sent again too, for a peer in a cluster that missed it. */
const RESEND_END_MS = 300_000;

/** A reply's date is in whole seconds, and late. */
const CLOCKS_AGREE_MS = 2000;

/** A firing alert carries no times, so Alertmanager uses its own clock. Ours may be years out. */
const alertSchema = z.object({
  labels: z.object({ alertname: z.string(), transmitter: z.string() }).catchall(z.string()),
  annotations: z.record(z.string(), z.string()),
  generatorURL: z.string(),
});
type Alert = z.output<typeof alertSchema>;

const firingSchema = z.array(z.tuple([z.string(), alertSchema]));

const labelName = s.scalar(String, "a label name of letters, digits and underscores", (name) =>
  /^[a-z_]\w*$/i.test(name),
);

const settingsSchema = s.section({
  ...commonKeys,
  ...serverKeys,
  url: httpUrl,
  labels: z.record(labelName as z.ZodType<string, string>, s.text).default({}),
  severityLabel: s.boolean.default(true),
  resendEvery: s.periodMs.default(60_000),
  /** Alertmanager groups alerts itself. */
  digestEvery: s.delayMs.default(0),
});

type Settings = z.output<typeof settingsSchema>;

/** Every request holds the same labels, and nothing in an event can make it invalid. */
const explain = (text: string) => ({ text, isSetup: true });

const identityOf = (alert: Alert): string => JSON.stringify(Object.entries(alert.labels).sort());

class Alerts implements Channel {
  /** By alarm. */
  private firing: Map<string, Alert>;
  /** By identity. */
  private readonly ended = new Map<string, { alert: Alert; atMs: number }>();
  /** The date on its last reply, and when that came. */
  private heard = { dateMs: NaN, atMs: 0 };
  readonly refresh: Channel["refresh"];

  constructor(
    private readonly settings: Settings,
    private readonly context: ChannelContext,
  ) {
    this.firing = new Map(checked(context.memory, firingSchema).get());
    this.refresh = { everyMs: settings.resendEvery, run: (signal) => this.resend(signal) };
  }

  join(memory: Note): void {
    this.firing = new Map([...(checked(memory, firingSchema).get() ?? []), ...this.firing]);
    this.context.memory.set([...this.firing]);
  }

  send({ events: [event] }: Notice, signal: AbortSignal): Promise<void> {
    const next = new Map(this.firing);
    const key = keyOf(event);
    const alert = next.get(key);
    if (isAlarming(event)) {
      const acknowledged = event.type === "lowered" ? alert?.annotations.acknowledged : undefined;
      next.set(key, this.alertOf(event, acknowledged));
    } else if (event.type === "acknowledged" && alert) {
      next.set(key, { ...alert, annotations: { ...alert.annotations, acknowledged: event.message } });
    } else if (event.type === "cleared" || event.type === "shelved") {
      next.delete(key);
    } else if (event.type === "maintenance_started") {
      for (const [each, { labels }] of next) if (labels.transmitter === event.transmitter) next.delete(each);
    }
    return this.post(next, signal);
  }

  /** An alarm whose clearing never came through the queue must not fire for ever. */
  private resend(signal: AbortSignal): Promise<void> {
    const isActive = ({ labels }: Alert): boolean =>
      this.context.isActive({ transmitter: labels.transmitter, alarm: labels.alertname });
    return this.post(new Map([...this.firing].filter(([, alert]) => isActive(alert))), signal);
  }

  /** Sends the whole state: what fires, and the end of whatever no longer does. */
  private async post(next: Map<string, Alert>, signal: AbortSignal): Promise<void> {
    const { clock, memory } = this.context;
    for (const alert of this.firing.values()) {
      this.ended.set(identityOf(alert), { alert, atMs: clock.monoMs() });
    }
    for (const alert of next.values()) this.ended.delete(identityOf(alert));
    for (const [id, { atMs }] of this.ended) if (clock.monoMs() - atMs > RESEND_END_MS) this.ended.delete(id);
    const endMs = this.endMs(clock.monoMs());
    await this.exchange(next, signal);
    // The reply may be the first news that our clock is fast.
    if (this.ended.size && endMs - this.heard.dateMs > CLOCKS_AGREE_MS) await this.exchange(next, signal);
    if (JSON.stringify([...next]) !== JSON.stringify([...this.firing])) memory.set([...next]);
    this.firing = next;
  }

  /** An alert fires until Alertmanager's own clock reaches its end, so where the clocks differ, that one counts. */
  private endMs(atMs: number): number {
    const { context, heard } = this;
    const oursMs = context.clock.wallMs() - (context.clock.monoMs() - atMs);
    const itsMs = heard.dateMs + (atMs - heard.atMs);
    return Math.abs(oursMs - itsMs) > CLOCKS_AGREE_MS ? Math.min(itsMs, heard.dateMs) : oursMs;
  }

  private exchange(firing: Map<string, Alert>, signal: AbortSignal): Promise<void> {
    const { url, headers, ca } = this.settings;
    const ends = [...this.ended.values()].map(({ alert, atMs }) => ({ ...alert, endsAt: isoTime(this.endMs(atMs)) }));
    const body = [...ends, ...firing.values()];
    return exchange({ url: under(url, "/api/v2/alerts"), headers, ca, body, explain }, signal, (reply) => {
      this.heard = { dateMs: Date.parse(reply.headers.date ?? ""), atMs: this.context.clock.monoMs() };
    });
  }

  private alertOf(event: AlarmEvent, acknowledged: string | undefined): Alert {
    const { labels, severityLabel } = this.settings;
    const { alarm, site, transmitter, severity, message, time } = event;
    return {
      labels: { ...labels, ...(severityLabel && { severity }), alertname: alarm, site, transmitter },
      annotations: { summary: message, severity, time, ...(acknowledged && { acknowledged }) },
      generatorURL: this.context.link(event),
    };
  }
}

export const alertmanager = settingsSchema.transform((settings): Notifier => {
  const { type, timeout, alarmAfter, digestEvery, url, headers } = settings;
  return {
    type,
    timeout,
    alarmAfter,
    digestEvery,
    keepsIncidents: true,
    secrets: () => [...secretsOf(url), ...headerSecrets(headers)],
    open: (context) => [new Alerts(settings, context)],
  };
});
