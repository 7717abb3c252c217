import type { Clock } from "../drivers/clock.js";
import type { Config } from "./config/schema.js";
import type { Logger } from "./log.js";
import type { Annunciator } from "./monitor/annunciator.js";
import type { Insight } from "./monitor/insight/insight.js";
import type { Monitor } from "./monitor/monitor.js";
import type { Store } from "./store/store.js";

/** What daemon.ts hands to each part. A part asks for a `Pick` of what it uses. */
export interface Services {
  config: Config;
  clock: Clock;
  log: Logger;
  store: Store;
  alarms: Annunciator;
  monitor: Monitor;
  insight: Insight;
  demo?: DemoControls;
}

/** Something that runs until the daemon stops. Stopping takes under a second, whatever is in flight. */
export interface Part {
  stop(how?: Stopping): void | Promise<void>;
}

export interface Stopping {
  /** It starts again at once, so others need not be told that it has gone. */
  restarting?: boolean;
}

/** A daemon, of a site or of a fleet. */
export interface Running {
  url: string;
  isProgressing(): boolean;
  stop(how?: Stopping): Promise<void>;
}

/** The demo's simulated faults. */
export interface DemoControls {
  faults(): { name: string; label: string; on: boolean }[];
  set(name: string, on: boolean): void;
}
