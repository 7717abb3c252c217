/** The package's entry, and the one way in for other programs. docs/integration.md describes it. */
import type { SiteConfig } from "./daemon/config.js";
import type { Daemon, DaemonOptions } from "./daemon/daemon.js";

export type { Detector, LevelUnit, Trace } from "../drivers/contract.js";
export type { AlarmView } from "./alarms/schema.js";
export type { AlarmEvent } from "./alarms/types.js";
export type { Clock } from "./base/clock.js";
export { InputError } from "./base/errors.js";
export { createLog, type Logger, silentLog } from "./base/log.js";
export { loadConfig } from "./daemon/config.js";
export type { SiteStatus, TransmitterStatus } from "./monitor/status-schema.js";
export { siteStatus } from "./monitor/status.js";
export { channelAt, lowerEdgeHz, upperEdgeHz } from "./rules/channels.js";
export { type Contour, protectedContour } from "./rules/contour.js";
export { type Mask, maskLimitDb, MASKS } from "./rules/masks.js";
export { erpW, mostErpW, returnLossDb, vswr } from "./rules/power.js";
export { adjacentThresholdDb, type Pairing } from "./rules/protection.js";
export type { Assessment, Band, Caveat, JudgeOptions, Reason, Verdict } from "./spectrum/assessment.js";
export { type CheckedFile, checkFile, type CheckOptions } from "./spectrum/check-file.js";
export { type ReadOptions, readResponse, readSpectrum } from "./spectrum/formats/index.js";
export { judge } from "./spectrum/judge.js";
export type { Response } from "./spectrum/response.js";
export type { Daemon, DaemonOptions, SiteConfig };

/** Loaded on demand, so that a program which only judges traces opens neither SQLite nor a server. */
export async function startDaemon(config: SiteConfig, options: DaemonOptions): Promise<Daemon> {
  return (await import("./daemon/daemon.js")).startDaemon(config, options);
}
