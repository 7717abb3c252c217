/** The store's own troubles, as alarms of the site. */
import { ALARM } from "../alarms/kinds.js";
import { type Condition, SITE } from "../alarms/types.js";
import { listOf } from "../base/format.js";
import type { Services } from "../monitor/services.js";
import type { Store } from "../store/store.js";

/** A disk that is all but full would otherwise page at every try. */
const STEADY = { raiseAfterMs: 0, clearAfterMs: 10_000 };

const when = (active: boolean, trouble: string, fine: string, causes?: readonly string[]): Condition =>
  active
    ? { state: "active", severity: "warning", causes, message: () => trouble }
    : { state: "normal", message: () => fine };

export function reportHealth(
  store: Store,
  { alarms, config }: Pick<Services, "alarms"> & { config: { dataDir: string } },
): void {
  const { problem, setAside, dropped } = store.health();
  const failing =
    `The record in ${config.dataDir} cannot be written: ${problem ?? ""}. Polling and paging go on, ` +
    "but new events are held only in memory. Free some space or mend the disk before any restart.";
  alarms.report(SITE, ALARM.storeFailing.name, when(!!problem, failing, "The record is being written again."), STEADY);

  const damaged =
    `The database was damaged, and a new one was begun. The old one is kept in ${config.dataDir} as ` +
    `${listOf(setAside)}. Check the disk, and move that file elsewhere to clear this alarm.`;
  alarms.report(
    SITE,
    ALARM.storeDamaged.name,
    when(setAside.length > 0, damaged, "The damaged file has been moved.", setAside),
  );

  const counts = [...dropped].map(([destination, count]) => `${count} for ${destination}`);
  const full = `A queue of undelivered events is full, and its oldest will not be sent: ${listOf(counts)}.`;
  alarms.report(
    SITE,
    ALARM.outboxFull.name,
    when(dropped.size > 0, full, "The queue has been delivered.", [...dropped.keys()]),
  );
}
