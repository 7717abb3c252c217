/** The daemon's store. After it has opened, nothing here throws: a failing disk shows in `health`. */
import type { AlarmEvent } from "../alarms/types.js";
import { type Cancel, type Clock, repeat } from "../base/clock.js";
import { messageOf } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import { type StoreConfig, storeSchema } from "./config.js";
import type { Storage } from "./contract.js";
import type { Database } from "./database.js";
import { Disk } from "./disk.js";
import { lastSeq } from "./events.js";
import { readTrace, writeEvidence, writeTrace } from "./evidence.js";
import { HistoryBuffer } from "./history-buffer.js";
import { type Batch, writeBatches } from "./history.js";
import { unpackFloors } from "./floors.js";
import { pruneSome } from "./prune.js";
import type { Evidence, Queries, References, StoredSweep } from "./queries.js";
import { Queues } from "./queues.js";
import { queriesOver } from "./reader.js";
import { BACKUP_KEY, isStaleBackup } from "./restored.js";
import { Sequence } from "./sequence.js";
import { alarmKey, type Entry, noteKey, State } from "./state.js";
import { UnwrittenFile } from "./unwritten.js";

/** Each batch rewrites dozens of pages, so this sets what an SD card must take in a day. */
const FLUSH_EVERY_MS = 120_000;
const MEND_EVERY_MS = 5000;
/** Polls and pages get their turn between slices. A small site fits in one, since each rewrites the same pages. */
const BUCKETS_A_SLICE = 1500;
const BETWEEN_SLICES_MS = 5;
const MOST_SPARE_EVIDENCE_BYTES = 8e6;

export interface StoreOptions {
  dataDir: string;
  clock: Clock;
  log: Logger;
  config?: StoreConfig;
}

export interface Health {
  /** Why nothing can be written. */
  problem: string | undefined;
  /** By destination: events dropped from its full queue, since that was last empty. */
  dropped: ReadonlyMap<string, number>;
  /** Damaged databases in the folder. */
  setAside: readonly string[];
}

/** What a store in another folder needs in order to carry on from this one. */
export interface Handover {
  state: Entry[];
  /** Those that are unwritten or undelivered, each with the destinations that it waits for. */
  events: [AlarmEvent, string[]][];
  lastSeq: number;
}

export interface Store extends Storage, Queries, References {
  record(transmitter: string, name: string, unit: string, value: number, wallMs: number): void;
  saveEvidence(evidence: Evidence): void;
  lastGood(transmitter: string): StoredSweep | undefined;
  saveLastGood(transmitter: string, sweep: StoredSweep): void;
  health(): Health;
  configure(config: StoreConfig): void;
  handOver(): Handover;
  /** `isBlind` where the process has never been able to read this store's file, whose state then comes first. */
  takeOver(handover: Handover, isBlind?: boolean): void;
  /** No daemon has kept anything here. */
  isBlank(): boolean;
  /** Writes all history now. */
  flush(): void;
  /** Frees the folder, for this process too. */
  close(): void;
}

/** Throws an InputError if another daemon has the folder, or its file is from a newer version. */
export function openStore({ dataDir, clock, log, config = storeSchema.parse({}) }: StoreOptions): Store {
  const state = new State();
  const buffer = new HistoryBuffer();
  const sequence = new Sequence(dataDir, clock);
  const disk = new Disk(dataDir, { salvage, load }, clock, log);
  const queues = new Queues(disk, config.mostQueued);
  const unwritten = new UnwrittenFile(dataDir);
  const unwrittenGood = new Map<string, StoredSweep>();
  const readListeners = new Set<() => void>();
  let isOutdated = false;
  let setAside: string[] = [];
  let lostFile = false;
  let cancelSlice: Cancel | undefined;

  function salvage(db: Database | undefined, damaged: boolean): void {
    const attempt = (work: (from: Database) => void): void => {
      try {
        if (db) work(db);
      } catch (error) {
        log.warn(`Part of the record cannot be read: ${messageOf(error)}`);
      }
    };
    attempt(loadState);
    if (!damaged) return;
    attempt((from) => queues.salvage(from));
    state.markAllUnwritten();
    lostFile = true;
  }

  function loadState(db: Database): void {
    const newer = state.isUnread ? unwritten.read() : [];
    state.load(db, newer);
    if (!newer) isOutdated = true;
    if (isStaleBackup(db, state.get(BACKUP_KEY), sequence.reservedTo(), clock.wallMs())) isOutdated = true;
  }

  function load(db: Database): void {
    unpackFloors(db, dataDir);
    loadState(db);
    state.write(db);
    queues.unload(db);
    for (const [transmitter, sweep] of unwrittenGood) writeTrace(db, transmitter, "last_good", sweep);
  }

  function opened(): void {
    if (!disk.problem) {
      state.written();
      unwritten.remove();
      unwrittenGood.clear();
    }
    queues.count();
    if (disk.locked) sequence.resume(lostFile ? undefined : disk.read(lastSeq));
    lostFile = false;
  }

  /** After each try at writing the state. */
  function settle(isWritten: boolean): void {
    if (isWritten) state.written();
    else if (disk.locked && !state.isUnread) unwritten.write(state.entries("unwritten"));
  }

  const writeState = (): void => settle(disk.write("durably", (db) => state.write(db)));

  function setState(key: string, value: unknown): void {
    if (state.set(key, value)) writeState();
  }

  /** Takes a slice off the list and writes it. Says whether it could. */
  function writeSome(waiting: Batch[]): boolean {
    let buckets = 0;
    const end = waiting.findIndex((batch) => (buckets += batch.buckets.length) >= BUCKETS_A_SLICE);
    const slice = waiting.splice(0, end + 1 || waiting.length).filter((batch) => batch.buckets.length);
    if (!disk.write("lazily", (db) => writeBatches(db, slice))) return false;
    for (const batch of slice) batch.buckets.length = 0;
    return true;
  }

  function prune(): boolean {
    let more = false;
    return disk.write("lazily", (db) => (more = pruneSome(db, config))) && more;
  }

  function keepHouse(waiting: Batch[]): void {
    cancelSlice?.();
    const more = waiting.length ? writeSome(waiting) : prune();
    if (more) cancelSlice = clock.after(BETWEEN_SLICES_MS, () => keepHouse(waiting));
  }

  function flush(): void {
    for (const waiting = buffer.all(); waiting.length && writeSome(waiting););
  }

  function mend(): void {
    const wasUnread = state.isUnread;
    if (disk.mend()) opened();
    if (wasUnread && !state.isUnread) for (const listener of [...readListeners]) listener();
    if (!disk.problem) setAside = disk.setAside();
  }

  disk.start();
  opened();
  setAside = disk.setAside();
  const timers = [repeat(clock, FLUSH_EVERY_MS, () => keepHouse(buffer.all())), repeat(clock, MEND_EVERY_MS, mend)];

  return {
    ...queriesOver({ read: (work) => disk.read(work), spare: () => queues.spare, buffer }),
    outbox: queues,
    journal: {
      nextSeq: () => sequence.next(),
      saved() {
        const saved = { ...state.alarms(), ...(isOutdated && { isOutdated }) };
        // Whoever is told so puts it right.
        isOutdated = false;
        setState(BACKUP_KEY, undefined);
        return saved;
      },
      commit(change, destinations) {
        state.apply(change);
        settle(queues.put(change.event, destinations, (db) => state.write(db)));
      },
      save(transmitter, change) {
        state.apply({ ...change, event: { transmitter } });
        writeState();
      },
      forget: (transmitter, alarm) => setState(alarmKey(transmitter, alarm), undefined),
    },
    notes: {
      get: (key) => state.get(noteKey(key)),
      set: (key, value) => setState(noteKey(key), value),
      isUnread: () => state.isUnread,
      onRead(listener) {
        readListeners.add(listener);
        return () => void readListeners.delete(listener);
      },
    },
    record: (transmitter, name, unit, value, wallMs) => buffer.add(transmitter, name, unit, value, wallMs),
    saveEvidence(evidence) {
      if (disk.write("durably", (db) => writeEvidence(db, evidence, config.mostEvidenceMb * 1e6))) return;
      writeEvidence(queues.openSpare(), evidence, MOST_SPARE_EVIDENCE_BYTES);
    },
    saveReference: (transmitter, sweep) =>
      disk.write("durably", (db) => writeTrace(db, transmitter, "reference", sweep)),
    lastGood: (transmitter) =>
      unwrittenGood.get(transmitter) ?? disk.read((db) => readTrace(db, transmitter, "last_good")),
    saveLastGood(transmitter, sweep) {
      const isWritten = disk.write("lazily", (db) => writeTrace(db, transmitter, "last_good", sweep));
      if (!isWritten) unwrittenGood.set(transmitter, sweep);
    },
    configure(next) {
      config = next;
      queues.mostQueued = next.mostQueued;
    },
    handOver: () => ({ state: state.entries("all"), events: queues.outstanding(), lastSeq: sequence.next() }),
    isBlank: () => state.isEmpty,
    takeOver({ state: entries, events, lastSeq }, isBlind = false) {
      sequence.skipTo(lastSeq);
      state.takeOver(entries, isBlind);
      writeState();
      for (const [event, destinations] of events) queues.put(event, destinations);
    },
    health: () => ({ problem: disk.problem, dropped: queues.dropped, setAside }),
    flush,
    close() {
      for (const cancel of timers) cancel();
      cancelSlice?.();
      readListeners.clear();
      mend();
      flush();
      sequence.close();
      queues.close();
      disk.close();
    },
  };
}
