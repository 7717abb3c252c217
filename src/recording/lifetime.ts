/** What a process keeps through its reloads, for a site or a fleet: the open store, with all that it could not write. */
import { z } from "zod";
import { Annunciator, type AnnunciatorOptions } from "../alarms/annunciator.js";
import { ALARM } from "../alarms/kinds.js";
import { SITE } from "../alarms/types.js";
import { type Cancel, repeat } from "../base/clock.js";
import type { Part } from "../base/lifecycle.js";
import { joinLedger } from "../measurements/deadlines/ledger.js";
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

function move(from: Store, to: Store): void {
  joinLedger(from.notes, to.notes);
  const handover = from.handOver();
  to.takeOver(handover);
  // Left queued, they would be sent again after a move back.
  for (const [{ seq }, destinations] of handover.events) for (const each of destinations) from.outbox.done(each, [seq]);
  from.close();
}

export class Lifetime {
  private current: { store: Store; dataDir: string; run: Run } | undefined;

  /** The store that is open already; or one in a new folder, which carries on from it. Throws as `openStore` does. */
  open(options: Required<StoreOptions>): Opened {
    const { dataDir, config, clock, log } = options;
    const earlier = this.current;
    const store = earlier?.dataDir === dataDir ? earlier.store : openStore(options);
    store.configure(config);
    if (earlier && earlier.store !== store) move(earlier.store, store);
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
}
