import type { Config } from "../../config/schema.js";
import type { Measurements } from "../../measurements/measurements.js";
import type { Services } from "../../monitor/services.js";
import type { NotifyConfig } from "../../outputs/notify/config.js";
import type { DemoControls } from "../api/contract.js";
import type { HttpConfig } from "../config.js";

/** What a site's routes are handed. */
export interface WebServices extends Services {
  config: Config & NotifyConfig & { http: HttpConfig };
  measurements: Measurements;
  demo?: DemoControls;
}
