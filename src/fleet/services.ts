import type { Services } from "../monitor/services.js";
import type { FleetConfig } from "./config.js";
import type { Sites } from "./sites.js";
import type { Subscriber } from "./subscriber.js";
import type { Watch } from "./watch.js";

/** What a fleet's daemon hands to each part. */
export interface Fleet extends Pick<Services, "clock" | "log" | "store" | "alarms"> {
  config: FleetConfig;
  sites: Sites;
  subscriber: Subscriber;
  watch: Watch;
  isProgressing: () => boolean;
}
