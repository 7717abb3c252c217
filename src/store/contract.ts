/** What the rest of the daemon asks of storage. Nothing here throws: a failing disk must not stop a page. */
import type { AlarmEvent, Journal } from "../alarms/types.js";

/** One queue of events for each destination. An event stays until it is marked done. */
export interface Outbox {
  /** The oldest first. */
  peek(destination: string, limit: number, afterSeq?: number): AlarmEvent[];
  /** Queues a committed event for one more destination, as an escalation does. */
  add(destination: string, event: AlarmEvent): void;
  done(destination: string, seqs: readonly number[]): void;
  depth(destination: string): number;
}

/** Small JSON values that outlive a restart. Each write may reach the disk, so write on change only. */
export interface Notes {
  get(key: string): unknown;
  /** Undefined removes the key. */
  set(key: string, value: unknown): void;
}

export interface Storage {
  journal: Journal;
  outbox: Outbox;
  notes: Notes;
}
