/** What the setup page and its server say to each other, under api/v1/setup. Import only types from here. */
import type { Reading } from "../../../drivers/contract.js";
import type { SerialPortInfo } from "../../../drivers/links/serial-ports.js";
import type { Finding } from "../../config/document.js";
import type { Draft } from "../../config/draft.js";
import type { Calibration } from "../../monitor/sweep/calibration.js";
import type { TestResult } from "../../outputs/notify/test-page.js";
import type { Plot } from "../../spectrum/plot.js";
import type { MeterKind } from "./plan.js";

export type { Calibration, Finding };

export interface Opened {
  file: string;
  exists: boolean;
  /** Changes with the file's bytes. */
  revision: string;
  draft: Draft;
  meterKinds: MeterKind[];
  /** This computer's, on its network. */
  address: string;
  /** It is the config that the systemd unit reads. */
  isService: boolean;
}

export interface Surroundings {
  ports: SerialPortInfo[];
  /** A daemon is using this config. */
  isRunning: boolean;
}

export interface Review {
  errors: Finding[];
  warnings: string[];
  /** The file as it would be written. */
  text: string;
}

export interface MeterLook {
  /** Before any calibration. A power of the config's own is under its input's name, or else `NAME_input`. */
  inputs: Reading[];
  /** As the daemon would have them. Empty while a calibration is unfinished. */
  readings: (Reading & { doubt?: string })[];
}

export interface LevelAdvice {
  isGood: boolean;
  message: string;
  /** A better setting. */
  attenuationDb?: number;
}

export interface AnalyzerLook {
  plot: Plot;
  level: LevelAdvice | null;
  /** How far from each edge the mask can be verified, and whether that is all of it. */
  toHz: number;
  whole: boolean;
}

/** The floors that were measured on the page, by transmitter. They are saved with the config. */
export type Floors = Record<string, Calibration>;

interface Edited {
  draft: Draft;
}

export interface SetupApi {
  "GET setup": { reply: Opened };
  "GET setup/surroundings": { reply: Surroundings };
  "POST setup/review": { body: Edited; reply: Review };
  "POST setup/meter": { body: Edited & { transmitter: string; meter: string }; reply: MeterLook };
  "POST setup/sweep": { body: Edited & { transmitter: string; floor?: Calibration }; reply: AnalyzerLook };
  "POST setup/floor": { body: Edited & { transmitter: string }; reply: Calibration };
  "POST setup/test": { body: Edited & { notifier: string }; reply: { results: TestResult[] } };
  "POST setup/password": { body: { password: string }; reply: { hash: string } };
  "POST setup/save": { body: Edited & { revision: string; floors: Floors }; reply: Opened };
  /** Ends setup. With `watch`, the same process goes on as the daemon. */
  "POST setup/finish": { body: { watch: boolean }; reply: { url: string | null } };
}
