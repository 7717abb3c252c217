/** Who has been told of each alarm, and who is to be told next if nobody acknowledges it. */
import { z } from "zod";
import { eventSchema } from "../../alarms/schema.js";
import { type AlarmEvent, SEVERITIES } from "../../alarms/types.js";
import type { Services } from "../../monitor/services.js";
import { type Note, noteAt } from "../../store/notes.js";
import type { NotifyConfig } from "./config.js";
import { keyOf, type Subject } from "./contract.js";
import { matches, reachOf, type Route, routedTo } from "./routes.js";

/** The wall clock has been stepped when a due time has moved by this much. */
const CLOCK_STEP_MS = 30_000;

/** One route's way through its steps, and then its repeats. */
const escalationSchema = z.object({
  route: z.number(),
  stepsDone: z.number(),
  /** Only to carry the wait over a restart. */
  dueWallMs: z.number(),
});
type Escalation = z.output<typeof escalationSchema>;

/** About one occurrence of an alarm. Stored as it is. */
const entrySchema = z.object({
  raisedSeq: z.number().optional(),
  told: z.array(z.string()),
  /** While it is unacknowledged: the event to send on, and the severity that chose the routes. */
  calling: z
    .object({ event: eventSchema, severity: z.enum(SEVERITIES), escalations: z.array(escalationSchema) })
    .optional(),
});
type Entry = z.output<typeof entrySchema>;

export interface RecipientsOptions extends Pick<Services, "clock" | "store" | "alarms"> {
  remind(notifier: string, event: AlarmEvent, isRepeat: boolean): void;
}

/** From the page before to the next; undefined when there is none. */
function waitMs({ escalate, repeat }: Route, stepsDone: number): number | undefined {
  const step = escalate[stepsDone];
  return step ? step.after - (escalate[stepsDone - 1]?.after ?? 0) : repeat;
}

export class Recipients {
  private readonly entries = new Map<string, Entry>();
  private readonly dueMs = new WeakMap<Escalation, number>();

  constructor(
    private readonly config: NotifyConfig,
    private readonly options: RecipientsOptions,
  ) {
    for (const view of options.alarms.views()) {
      const entry = this.noteOf(keyOf(view)).get();
      if (!entry) continue;
      this.entries.set(keyOf(view), entry);
      if (view.state === "unacknowledged" && view.raisedSeq === entry.raisedSeq) this.plan(entry);
      else entry.calling = undefined;
    }
  }

  /**
   * The notifiers that are to get this event. It comes before the event is stored, so that no crash can leave a page
   * with no escalation behind it.
   */
  audience(event: AlarmEvent): Set<string> {
    if (event.suppressed) return new Set();
    const concerned = this.concerned(event);
    const names = new Set([...routedTo(this.config, event), ...concerned.flatMap(({ told }) => told)]);
    const earlier = concerned[0];
    if (event.type === "raised") {
      // A further cause must not put off an escalation that is under way.
      const { escalations = [], severity } = earlier?.calling ?? {};
      const calling = { event, severity: severity === "critical" ? severity : event.severity, escalations };
      const entry = { raisedSeq: event.raisedSeq, told: [...names], calling };
      this.plan(entry);
      this.save(keyOf(event), entry);
    } else if (event.type === "lowered" && earlier?.calling) {
      this.save(keyOf(event), { ...earlier, calling: { ...earlier.calling, event } });
    }
    return names;
  }

  /** After the event is stored. A restart reads the alarm's own state, so this needs no write. */
  settle(event: AlarmEvent): void {
    if (!["acknowledged", "shelved", "cleared", "maintenance_started"].includes(event.type)) return;
    for (const entry of this.concerned(event)) entry.calling = undefined;
  }

  forget(subject: Subject): void {
    if (this.entries.delete(keyOf(subject))) this.noteOf(keyOf(subject)).set(undefined);
  }

  /** Sends the escalations and repeats that are due. */
  tick(): void {
    for (const [key, entry] of this.entries) {
      const { calling } = entry;
      const changes = calling?.escalations.map((escalation) => this.advance(entry, calling.event, escalation));
      if (changes?.includes(true)) this.save(key, entry);
    }
  }

  /** The entry of the event's own occurrence; for a maintenance window, those of the transmitter's active alarms. */
  private concerned(event: AlarmEvent): Entry[] {
    const isWindow = event.type === "maintenance_started" || event.type === "maintenance_ended";
    const subjects = isWindow ? this.options.alarms.views(event.transmitter).filter((view) => view.active) : [event];
    return subjects.flatMap((subject) => {
      const entry = this.entries.get(keyOf(subject));
      return entry && entry.raisedSeq === subject.raisedSeq ? [entry] : [];
    });
  }

  /** Gives each matching route an escalation, keeping those that it has. The config may have changed since. */
  private plan({ calling }: Entry): void {
    if (!calling) return;
    const { clock } = this.options;
    calling.escalations = this.config.routes.flatMap((route, index) => {
      if (!matches(route, { ...calling.event, severity: calling.severity })) return [];
      const earlier = calling.escalations.find((each) => each.route === index);
      if (earlier && this.dueMs.has(earlier)) return earlier;
      const escalation = earlier ?? { route: index, stepsDone: 0, dueWallMs: 0 };
      // A board that boots in 1970 waits one step afresh, and not for decades.
      this.schedule(escalation, route, earlier ? Math.max(0, earlier.dueWallMs - clock.wallMs()) : Infinity);
      return escalation;
    });
  }

  private schedule(escalation: Escalation, route: Route, mostMs = Infinity): void {
    const { clock } = this.options;
    const fullMs = waitMs(route, escalation.stepsDone);
    const leftMs = Math.min(fullMs ?? 0, mostMs);
    this.dueMs.set(escalation, fullMs === undefined ? Infinity : clock.monoMs() + leftMs);
    escalation.dueWallMs = clock.wallMs() + leftMs;
  }

  /** Says whether the entry has changed. */
  private advance(entry: Entry, event: AlarmEvent, escalation: Escalation): boolean {
    const { clock } = this.options;
    const route = this.config.routes[escalation.route];
    const leftMs = (this.dueMs.get(escalation) ?? Infinity) - clock.monoMs();
    if (!route || leftMs === Infinity) return false;
    if (leftMs > 0) {
      const isStepped = Math.abs(clock.wallMs() + leftMs - escalation.dueWallMs) > CLOCK_STEP_MS;
      if (isStepped) escalation.dueWallMs = clock.wallMs() + leftMs;
      return isStepped;
    }
    const step = route.escalate[escalation.stepsDone];
    for (const name of new Set(step?.to ?? reachOf(route))) {
      const isRepeat = entry.told.includes(name);
      if (!isRepeat) entry.told.push(name);
      this.options.remind(name, event, isRepeat);
    }
    if (step) escalation.stepsDone++;
    this.schedule(escalation, route);
    return true;
  }

  private save(key: string, entry: Entry): void {
    this.entries.set(key, entry);
    this.noteOf(key).set(entry);
  }

  private noteOf(key: string): Note<Entry> {
    return noteAt(this.options.store.notes, `notify/alarm/${key}`, entrySchema);
  }
}
