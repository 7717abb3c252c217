/** What each recipient last heard of each alarm. It is written on delivery, so it says what is so, not what was meant. */
import { z } from "zod";
import { eventSchema } from "../../alarms/schema.js";
import type { AlarmEvent } from "../../alarms/types.js";
import type { Notes } from "../../store/contract.js";
import { type Note, noteAt } from "../../store/notes.js";
import { keyOf } from "./contract.js";

/** Recipients that have left the config. One that comes back may be owed the end of an alarm. */
const MOST_ABSENT = 100;

const wordSchema = eventSchema.pick({ seq: true, transmitter: true, alarm: true, severity: true, raisedSeq: true });
export type Word = z.output<typeof wordSchema>;

/** By alarm, the raises whose end it has not heard. */
export type Standing = Record<string, Word>;

const heardSchema = z.object({ standing: z.record(z.string(), wordSchema), refusal: z.string().optional() });
type Heard = z.output<typeof heardSchema>;

/** What would stand once these events had been heard too. */
export function standingAfter(earlier: Standing, events: readonly AlarmEvent[]): Standing {
  const standing = new Map(Object.entries(earlier));
  for (const event of events) {
    const { type, seq, transmitter, alarm, severity, raisedSeq } = event;
    if (type === "cleared") standing.delete(keyOf(event));
    if (type === "raised" || type === "lowered")
      standing.set(keyOf(event), { seq, transmitter, alarm, severity, raisedSeq });
  }
  return Object.fromEntries(standing);
}

export class HeardLedger {
  /** Nothing has been kept yet: the store is new, or an older version's. */
  isNew = true;
  private readonly note: Note<Record<string, Heard>>;
  private byRecipient = new Map<string, Heard>();
  private readonly present = new Set<string>();

  constructor(notes: Notes) {
    this.note = noteAt(notes, "notify/heard", z.record(z.string(), heardSchema));
    this.load();
  }

  /** Reads what is stored. What memory holds is newer. */
  load(): void {
    const stored = this.note.get();
    this.isNew = stored === undefined;
    const newer = this.byRecipient;
    this.byRecipient = new Map(Object.entries(stored ?? {}));
    for (const [id, { standing, refusal }] of newer) {
      this.change(id, { standing: { ...this.of(id).standing, ...standing }, refusal });
    }
  }

  /** Marks a recipient as one of today's. */
  enrol(id: string): void {
    this.present.add(id);
  }

  /**
   * Gives a recipient what it heard under a notifier that has left the config, and says that notifier's name. It is then
   * owed the ends. The raises count as unheard, since a page twice is better than none.
   */
  inherit(id: string): string | undefined {
    const address = id.slice(id.lastIndexOf("#"));
    const former = [...this.byRecipient.keys()].find((each) => each.endsWith(address) && !this.present.has(each));
    if (former === undefined) return undefined;
    const words = Object.entries(this.of(former).standing);
    const unheard = words.map(([key, word]) => [key, { ...word, seq: 0, raisedSeq: undefined }] as const);
    this.byRecipient.delete(former);
    this.change(id, { standing: { ...Object.fromEntries(unheard), ...this.of(id).standing } });
    return former.slice(0, -address.length);
  }

  of(id: string): Readonly<Heard> {
    return this.byRecipient.get(id) ?? { standing: {} };
  }

  change(id: string, change: Partial<Heard>): void {
    const heard = { ...this.of(id), ...change };
    this.byRecipient.set(id, heard);
    if (heard.refusal === undefined && !Object.keys(heard.standing).length) this.byRecipient.delete(id);
    const absent = [...this.byRecipient.keys()].filter((each) => !this.present.has(each));
    for (const oldest of absent.slice(0, -MOST_ABSENT)) this.byRecipient.delete(oldest);
    this.note.set(Object.fromEntries(this.byRecipient));
  }
}
