import { checkAir } from "./air.js";
import type { Check } from "./check.js";
import { checkDevices } from "./devices.js";
import { checkLimits } from "./limits.js";
import { checkMask } from "./mask.js";
import { checkProgramme } from "./programme.js";
import { checkUnknownReadings } from "./readings.js";

/** Causes before their effects. */
export const CHECKS: readonly Check[] = [
  checkDevices,
  checkAir,
  checkLimits,
  checkUnknownReadings,
  checkMask,
  checkProgramme,
];
