/** Rings a phone and speaks. A site has no address that Twilio could call back, so it asks how each call ended. */
import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { eventSchema } from "../../../alarms/schema.js";
import type { AlarmEvent } from "../../../alarms/types.js";
import * as s from "../../../base/schema.js";
import { checked, type Note } from "../../../store/notes.js";
import { type Channel, type ChannelContext, DeliveryError, keyOf, type Notice, type Notifier } from "../contract.js";
import { exchange, startOf } from "../http.js";
import { speechOf } from "../speech.js";
import { type Account, accountKeys, accountOf, phone } from "./twilio-account.js";

const ASK_EVERY_MS = 2000;
const RING_S = 45;
/** A call whose end cannot be learned by then counts as unanswered. */
const LONGEST_CALL_MS = 180_000;
const UNDER_WAY = ["queued", "initiated", "ringing", "in-progress"];

const settingsSchema = s.section({
  ...accountKeys,
  from: phone,
  tries: s.integer(1, 100).default(5),
  retryAfter: s.delayMs.default(120_000),
  detectVoicemail: s.boolean.default(true),
  callOnClear: s.boolean.default(true),
});
type Settings = z.output<typeof settingsSchema>;

/** One number's calls. Stored as it is, so that a restart loses none. */
const lineSchema = z.object({
  /** Still to be said: at most one event for each alarm, with the calls that have been made for it. */
  waiting: z.array(z.object({ event: eventSchema, tries: z.number() })),
  /** The alarms whose raise a person or a voicemail has had. */
  heard: z.array(z.string()),
  call: z.object({ sid: z.string(), events: z.array(eventSchema) }).optional(),
});
type Line = z.output<typeof lineSchema>;
const linesSchema = z.record(z.string(), lineSchema);

const callSchema = z.object({ sid: z.string(), status: z.string(), answered_by: z.string().nullable() }).partial();

async function callIn(reply: IncomingMessage): Promise<z.output<typeof callSchema>> {
  try {
    return callSchema.parse(JSON.parse(await startOf(reply)));
  } catch {
    return {};
  }
}

function twimlOf(speech: string): string {
  const say = `<Say>${speech.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</Say>`;
  return `<Response><Pause length="1"/>${say}<Pause length="1"/>${say}</Response>`;
}

class Caller implements Channel {
  readonly refresh: Channel["refresh"] = {
    everyMs: ASK_EVERY_MS,
    run: (signal) => this.follow(signal),
    awaits: (subject) => !this.line.call && this.line.waiting.some(({ event }) => keyOf(event) === keyOf(subject)),
  };
  private readonly memory: Note<Record<string, Line>>;
  private readonly line: Line;
  /** When the call under way is given up on, or else when the next may be made. */
  private dueMs: number;

  constructor(
    readonly recipient: string,
    private readonly settings: Settings,
    private readonly account: Account,
    private readonly context: ChannelContext,
  ) {
    this.memory = checked(context.memory, linesSchema);
    this.line = this.memory.get()?.[recipient] ?? { waiting: [], heard: [] };
    this.dueMs = context.clock.monoMs() + (this.line.call ? LONGEST_CALL_MS : 0);
  }

  join(memory: Note): void {
    const { line } = this;
    const { heard = [], waiting = [] } = checked(memory, linesSchema).get()?.[this.recipient] ?? {};
    const isOwn = ({ event }: Line["waiting"][number]): boolean =>
      line.waiting.some((each) => keyOf(each.event) === keyOf(event));
    line.heard = [...new Set([...heard, ...line.heard])];
    line.waiting = [...waiting.filter((each) => !isOwn(each)), ...line.waiting];
    this.save();
  }

  async send({ events, reminders }: Notice, signal: AbortSignal): Promise<void> {
    for (const event of events) this.note(event, reminders.includes(event.seq));
    this.save();
    await this.dialIfDue(signal);
  }

  private note(event: AlarmEvent, isReminder: boolean): void {
    const { line } = this;
    const { type, transmitter } = event;
    const isCovered = (other: AlarmEvent): boolean =>
      type === "maintenance_started" ? other.transmitter === transmitter : keyOf(other) === keyOf(event);
    const isKnown = line.heard.includes(keyOf(event)) || line.waiting.some((each) => isCovered(each.event));
    // A lowering is no reason to ring, unless it is how this number is reminded of the alarm, or first hears of it.
    if (type === "raised" || type === "cleared" || (type === "lowered" && (isReminder || !isKnown))) {
      line.waiting = [...line.waiting.filter((each) => !isCovered(each.event)), { event, tries: 0 }];
    } else if (type === "lowered") {
      for (const each of line.waiting) if (isCovered(each.event)) each.event = event;
    } else if (type === "acknowledged" || type === "shelved" || type === "maintenance_started") {
      line.waiting = line.waiting.filter((each) => each.event.type === "cleared" || !isCovered(each.event));
    }
  }

  private async follow(signal: AbortSignal): Promise<void> {
    const { call } = this.line;
    if (call && this.context.clock.monoMs() >= this.dueMs) this.hangUp(call.events, "nobody");
    else if (call) {
      // A failure to ask is no failure to deliver, and must not hold up the next call.
      const asked = exchange(this.account.requestTo(`Calls/${call.sid}`), signal, callIn);
      const { status, answered_by } = (await asked.catch(() => undefined)) ?? {};
      if (status === undefined || UNDER_WAY.includes(status)) return;
      const isMachine = /^(machine|fax)/.test(answered_by ?? "");
      this.hangUp(call.events, status !== "completed" ? "nobody" : isMachine ? "machine" : "person");
    }
    await this.dialIfDue(signal);
  }

  private hangUp(said: readonly AlarmEvent[], answerer: "person" | "machine" | "nobody"): void {
    const { line, settings, context } = this;
    const raises = said.filter(({ type }) => type !== "cleared").map(keyOf);
    const ends = said.filter(({ type }) => type === "cleared").map(keyOf);
    line.heard = [
      ...new Set([...line.heard.filter((key) => !ends.includes(key)), ...(answerer === "nobody" ? [] : raises)]),
    ];
    const done = line.waiting.filter(
      ({ event, tries }) =>
        tries > 0 &&
        [...raises, ...ends].includes(keyOf(event)) &&
        (answerer === "person" || event.type === "cleared" || tries >= settings.tries),
    );
    if (answerer !== "person" && done.some(({ event }) => event.type !== "cleared")) {
      context.log?.warn(
        `Nobody answered ${this.recipient} in ${settings.tries} calls, and it will not be rung again for this.`,
      );
    }
    line.waiting = line.waiting.filter((each) => !done.includes(each));
    line.call = undefined;
    this.dueMs = context.clock.monoMs() + settings.retryAfter;
    this.save();
  }

  private async dialIfDue(signal: AbortSignal): Promise<void> {
    const { line, settings, context } = this;
    if (line.call) return;
    // Nobody is rung for a fault that is over, or for the end of one that they never heard of.
    line.waiting = line.waiting.filter(({ event }) =>
      event.type === "cleared" ? settings.callOnClear && line.heard.includes(keyOf(event)) : context.isActive(event),
    );
    const due = line.waiting.filter(({ event }) => event.type === "cleared" || (context.isCalling?.(event) ?? true));
    const [first, ...rest] = due.map(({ event }) => event);
    const isNews = due.some(({ tries }) => tries === 0);
    if (!first || (!isNews && context.clock.monoMs() < this.dueMs)) return;
    const form = {
      To: this.recipient,
      From: settings.from,
      Twiml: twimlOf(speechOf([first, ...rest], context)),
      Timeout: String(RING_S),
      ...(settings.detectVoicemail && { MachineDetection: "DetectMessageEnd" }),
    };
    try {
      const { sid = "unknown" } = await exchange(this.account.requestTo("Calls", form), signal, callIn);
      line.call = { sid: encodeURIComponent(sid), events: [first, ...rest] };
      for (const each of due) each.tries++;
      this.dueMs = context.clock.monoMs() + LONGEST_CALL_MS;
    } catch (error) {
      if (!(error instanceof DeliveryError && error.kind === "final")) throw error;
      line.waiting = [];
      this.save();
      throw error;
    }
    this.save();
  }

  private save(): void {
    this.memory.set({ ...this.memory.get(), [this.recipient]: this.line });
  }
}

export const twilioVoice = settingsSchema.transform((settings): Notifier => {
  const account = accountOf(settings);
  return {
    ...account.notifier,
    open: (context) => settings.to.map((recipient) => new Caller(recipient, settings, account, context)),
  };
});
