/** The noise floor that `maskwatch calibrate` measured, one small file a transmitter. */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { codeOf, InputError, messageOf } from "../../base/errors.js";

const schema = z.object({
  levelDb: z.number(),
  rbwHz: z.number().optional(),
  attenuationDb: z.number().optional(),
  channel: z.number(),
  instrument: z.string().optional(),
  time: z.string(),
});

export type Calibration = z.output<typeof schema>;

export function calibrationPath(dataDir: string, id: string): string {
  return join(dataDir, "noise-floor", `${id}.json`);
}

/** A file that cannot be used comes back as a warning, since the analyzer works without it. */
export function readCalibration(path: string): { calibration?: Calibration; warning?: string } {
  try {
    return { calibration: schema.parse(JSON.parse(readFileSync(path, "utf8"))) };
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return {};
    return {
      warning: `The measured noise floor cannot be read (${codeOf(error) ?? "damaged"}). Run maskwatch calibrate.`,
    };
  }
}

export function writeCalibration(path: string, calibration: Calibration): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.new`, `${JSON.stringify(calibration, null, 2)}\n`, { flush: true });
    renameSync(`${path}.new`, path);
  } catch (error) {
    const fix = `Run this as the daemon's user, or put "noiseFloor: ${calibration.levelDb} dBm" in the config.`;
    throw new InputError(`Cannot save the noise floor: ${messageOf(error)}. ${fix}`);
  }
}
