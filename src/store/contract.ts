/** What the rest of the daemon asks of storage. Nothing here throws: a failing disk must not stop a page. */
import type { AlarmEvent, Journal } from "../alarms/types.js";
import type { Cancel } from "../base/clock.js";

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
  /** True until a store that could not be read at the start has been. A note that seems missing may then be there. */
  isUnread?(): boolean;
  /**
   * The listener is called when that ends. Each stored value has then replaced any that was set meanwhile, so its owner
   * should read it, add what it has learnt since, and set it again.
   */
  onRead?(listener: () => void): Cancel;
}

export interface Storage {
  journal: Journal;
  outbox: Outbox;
  notes: Notes;
}
