/** What a process keeps through its reloads, for a site or a fleet: the open store, with all that it could not write. */
import { z } from "zod";
import { Annunciator, type AnnunciatorOptions } from "../alarms/annunciator.js";
import { ALARM } from "../alarms/kinds.js";
import { SITE } from "../alarms/types.js";
import { type Cancel, repeat } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import type { Part } from "../base/lifecycle.js";
import { noteAt } from "../store/notes.js";
import { openStore, type Store, type StoreOptions } from "../store/store.js";
import { Run } from "./runs.js";

const progressSchema = z.record(z.string(), z.array(z.number()));

/** The alarms of one config. `start` comes once every destination has been added. */
export interface StoredAlarms extends Part {
  alarms: Annunciator;
  start(): void;
}

export interface Opened {
  store: Store;
  run: Run;
  openAlarms: (options: Pick<AnnunciatorOptions, "site" | "names" | "catalogue">) => StoredAlarms;
}

interface Folder {
  store: Store;
  dataDir: string;
}

export class Lifetime {
  private current: (Folder & { run: Run }) | undefined;
  /** The folders that it has moved out of, and whether it had read each. */
  private readonly left = new Map<string, boolean>();

  /** The store that is open already; or one in a new folder, which carries on from it. Throws an InputError. */
  open(options: Required<StoreOptions>): Opened {
    const { dataDir, config, clock, log } = options;
    const earlier = this.current;
    const store = earlier?.dataDir === dataDir ? earlier.store : openStore(options);
    store.configure(config);
    if (earlier && earlier.store !== store) this.move(earlier, { store, dataDir });
    const run = earlier?.run ?? new Run(() => this.current?.store ?? store, clock);
    this.current = { store, dataDir, run };

    const openAlarms: Opened["openAlarms"] = (given) => {
      const progress = noteAt(store.notes, "alarms/progress", progressSchema);
      const afterCrash = run.afterCrash && !run.hasBegun;
      const alarms = new Annunciator({ ...given, journal: store.journal, progress, afterCrash, clock, log });
      const cancels: (Cancel | undefined)[] = [store.notes.onRead?.(() => alarms.adoptSaved())];
      const tick = (): void => {
        run.tick();
        alarms.report(SITE, ALARM.restartLoop.name, run.condition());
      };
      return {
        alarms,
        start() {
          alarms.start();
          tick();
          cancels.push(repeat(clock, 1000, tick));
        },
        stop() {
          for (const cancel of cancels) cancel?.();
          alarms.stop();
        },
      };
    };
    return { store, run, openAlarms };
  }

  close(): void {
    this.current?.run.stop();
    this.current?.store.close();
    this.current = undefined;
  }

  private move(from: Folder, { store, dataDir }: Folder): void {
    const wasRead = this.left.get(dataDir);
    // A config that fails to start must be able to go back, whatever state the old folder is in.
    const isReturn = wasRead === true || (wasRead === false && store.notes.isUnread?.());
    const refusal = isReturn ? undefined : unfitness(store);
    if (refusal) {
      store.close();
      throw new InputError(`The record cannot move to ${dataDir}: ${refusal}`);
    }
    const handover = from.store.handOver();
    store.takeOver(handover, wasRead === false);
    // Left queued, they would be sent again after a move back.
    for (const [{ seq }, destinations] of store.health().problem ? [] : handover.events) {
      for (const destination of destinations) from.store.outbox.done(destination, [seq]);
    }
    this.left.set(from.dataDir, !from.store.notes.isUnread?.());
    from.store.close();
  }
}

/** Two records cannot be joined: each has its own event numbers, and its own count towards the FCC's deadlines. */
function unfitness(store: Store): string | undefined {
  const { problem } = store.health();
  if (problem) return `${problem}. Mend that, or give another dataDir.`;
  return store.isBlank()
    ? undefined
    : "it holds another. Restart maskwatch to take that one up, or give an empty folder.";
}
