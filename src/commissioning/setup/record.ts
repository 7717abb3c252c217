/** What setup has to do with the daemon's data folder. */
import { chownSync, existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import type { Draft } from "../../config/draft.js";
import { ConfigError } from "../../config/load.js";
import { SERVICE_CONFIG, SERVICE_DATA } from "../../config/places.js";
import type { Config } from "../../config/schema.js";
import { calibrationPath, writeCalibration } from "../../monitor/sweep/calibration.js";
import { lockFolder } from "../../store/lock.js";
import type { Floors } from "../../web/setup/contract.js";
import type { ConfigFile } from "../editing/config-file.js";
import { recordPart } from "./parts.js";

export const isForService = (file: string): boolean => resolve(file) === SERVICE_CONFIG;

/** systemd tells the service its folder, and tells no other command; so the service's config names it. */
export function forService(draft: Draft, file: string): Draft {
  return isForService(file) && !existsSync(join(dirname(file), "data")) ? { dataDir: SERVICE_DATA, ...draft } : draft;
}

export function isRunning(file: ConfigFile, draft: Draft): boolean {
  try {
    const { dataDir } = file.load(draft, recordPart).config;
    if (existsSync(join(dataDir, "maskwatch.lock"))) lockFolder(dataDir)();
    return false;
  } catch (error) {
    return error instanceof InputError && !(error instanceof ConfigError);
  }
}

export function saveFloors({ dataDir, transmitters }: Config, floors: Floors): void {
  for (const [id, floor] of Object.entries(floors).filter(([each]) => Object.hasOwn(transmitters, each))) {
    const path = calibrationPath(dataDir, id);
    writeCalibration(path, floor);
    const { uid, gid } = statSync(dataDir);
    // Under sudo, it must still be the daemon's own.
    if (process.getuid?.() === 0) for (const each of [dirname(path), path]) chownSync(each, uid, gid);
  }
}
