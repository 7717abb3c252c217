import { onTestFinished } from "vitest";
import type { AlarmEvent } from "../../src/alarms/types.js";
import { silentLog } from "../../src/base/log.js";
import { storeSchema } from "../../src/store/config.js";
import { openStore } from "../../src/store/store.js";
import { scratchDir } from "./cli.js";
import { ManualClock } from "./clock.js";

/** A real store, closed with the test. `keys` are those of the config's `store` section. */
export function testStore({ dataDir = scratchDir(), clock = new ManualClock(), keys = {} } = {}) {
  const store = openStore({ dataDir, clock, log: silentLog(), config: storeSchema.parse(keys) });
  onTestFinished(() => store.close());
  const commit = (fields: Partial<AlarmEvent> = {}, destinations: string[] = [], more = {}) => {
    const event: AlarmEvent = {
      ...{ seq: store.journal.nextSeq(), time: new Date(clock.wallMs()).toISOString(), site: "ridge" },
      ...{ transmitter: "tx", alarm: "vswr", type: "raised", severity: "warning", message: "High.", ...fields },
    };
    store.journal.commit({ event, ...more }, destinations);
    return event;
  };
  const queued = (destination: string) => store.outbox.peek(destination, 1e6).map(({ seq }) => seq);
  return { store, dataDir, clock, commit, queued };
}
