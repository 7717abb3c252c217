import type { Annunciator } from "../alarms/annunciator.js";
import type { Clock } from "../base/clock.js";
import type { Logger } from "../base/log.js";
import type { Config } from "../config/schema.js";
import type { Store } from "../store/store.js";
import type { Monitor } from "./monitor.js";

/** What the daemon hands to each part. A part asks for a `Pick` of what it uses. */
export interface Services {
  config: Config;
  clock: Clock;
  log: Logger;
  store: Store;
  alarms: Annunciator;
  monitor: Monitor;
}
