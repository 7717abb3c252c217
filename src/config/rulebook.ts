/** A transmitter's keys for its identity and its contour. */
import * as s from "../../drivers/schema.js";
import { callSignWarnings } from "../rules/call-sign.js";
import { contourWarnings } from "../rules/contour.js";
import { bareShortName, SHORT_NAME_LENGTH } from "../rules/programme.js";
import type { TransmitterConfig } from "./transmitter.js";

const fitsTable = (name: string): boolean => name !== "" && bareShortName(name).length <= SHORT_NAME_LENGTH;

export const rulebookKeys = {
  tsid: s.integer(0, 0xffff).optional(),
  shortName: s
    .scalar((text) => text.trim(), `the name as sent, in ${SHORT_NAME_LENGTH} characters or fewer`, fitsTable)
    .optional(),
  haat: s.lengthM.optional(),
};

export function* rulebookWarnings(config: TransmitterConfig): Generator<s.Problem> {
  const { callSign, channel, readings, haat } = config;
  for (const message of callSign ? callSignWarnings(callSign, channel) : []) yield { path: ["callSign"], message };
  for (const key of ["tsid", "shortName"] as const) {
    if (config[key] === undefined || readings?.includes("program_present") !== false) continue;
    yield { path: [key], message: "Nothing checks this. Add a meter whose driver is transport-stream." };
  }
  if (haat === undefined) return;
  for (const message of contourWarnings(Infinity, haat)) yield { path: ["haat"], message };
  if (!config.antennaGain && !(config.licensedErpW && config.licensedPowerW)) {
    const message = 'The contour at measured power needs "antennaGain", or both "licensedErp" and "licensedPower".';
    yield { path: ["haat"], message };
  }
}
