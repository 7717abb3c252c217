/** The retained topics. A list of them outlives the daemon, so that those no longer in use can be cleared. */
import { z } from "zod";
import type { Notes } from "../../store/contract.js";
import { type Note, noteAt } from "../../store/notes.js";

/** An empty payload removes a retained topic. */
const REMOVE = (): string => "";

export class RetainedTopics {
  /** Each payload is made as it is sent, so only the latest ever goes. */
  private readonly payloads = new Map<string, () => string>();
  private readonly behind = new Set<string>();
  /** From an earlier run, and not yet claimed by this one. */
  private readonly inherited: Set<string>;
  private unsaved = false;
  private readonly saved: Note<string[]>;

  constructor(notes: Notes) {
    this.saved = noteAt(notes, "mqtt/retained", z.array(z.string()));
    this.inherited = new Set(this.saved.get());
  }

  /** The stored list could not be read at the start, and now can. */
  reread(): void {
    for (const topic of this.saved.get() ?? []) if (!this.payloads.has(topic)) this.inherited.add(topic);
    this.unsaved = true;
  }

  set(topic: string, payload: () => string): void {
    if (!this.payloads.has(topic) && !this.inherited.delete(topic)) this.unsaved = true;
    this.payloads.set(topic, payload);
    this.behind.add(topic);
  }

  clearInherited(mayReturn: (topic: string) => boolean): void {
    for (const topic of this.inherited) if (!mayReturn(topic)) this.set(topic, REMOVE);
  }

  /** A broker that has restarted may have lost them all. */
  resend(): void {
    this.behind.clear();
    for (const topic of this.payloads.keys()) this.behind.add(topic);
  }

  /** The broker did not take it. */
  retry(topic: string): void {
    this.behind.add(topic);
  }

  /** The next to publish. It is on the saved list before it is on the broker. */
  take(isReady: (topic: string) => boolean = () => true): { topic: string; payload: string } | undefined {
    const topic = [...this.behind].find(isReady);
    if (topic === undefined) return undefined;
    if (this.unsaved) this.saved.set([...this.payloads.keys(), ...this.inherited].sort());
    this.unsaved = false;
    this.behind.delete(topic);
    return { topic, payload: (this.payloads.get(topic) ?? REMOVE)() };
  }

  /** The broker has acknowledged its removal. */
  removed(topic: string): void {
    if (this.behind.has(topic) || this.payloads.get(topic)?.()) return;
    this.payloads.delete(topic);
    this.unsaved = true;
  }
}
