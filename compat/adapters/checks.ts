import * as air from "../../src/monitor/checks/air.js";
import type { Check, CheckContext } from "../../src/monitor/checks/check.js";
import * as devices from "../../src/monitor/checks/devices.js";
import * as all from "../../src/monitor/checks/index.js";
import * as limits from "../../src/monitor/checks/limits.js";
import * as mask from "../../src/monitor/checks/mask.js";
import * as programme from "../../src/monitor/checks/programme.js";
import * as readings from "../../src/monitor/checks/readings.js";

type ReleasedCheck = (
  context: Omit<CheckContext, "activeAlarm" | "limitAlarm"> & { held: CheckContext["activeAlarm"] },
) => void;

const takingHeld =
  (check: Check): ReleasedCheck =>
  (context) =>
    check({ ...context, limitAlarm: String, activeAlarm: context.held });

export const checkAir = takingHeld(air.checkAir);
export const checkDevices = takingHeld(devices.checkDevices);
export const checkUnknownReadings = takingHeld(readings.checkUnknownReadings);
export const checkLimits = takingHeld(limits.checkLimits);
export const checkMask = takingHeld(mask.checkMask);
export const checkProgramme = takingHeld(programme.checkProgramme);
export const CHECKS = all.CHECKS.map(takingHeld);
