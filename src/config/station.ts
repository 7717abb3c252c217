/** A transmitter's keys for its standard, its identity and its contour. */
import * as s from "../base/schema.js";
import { bareShortName, SHORT_NAME_LENGTH } from "../rules/programme.js";

const fitsTable = (name: string): boolean => name !== "" && bareShortName(name).length <= SHORT_NAME_LENGTH;

export const stationKeys = {
  standard: s.oneOf(["atsc1", "atsc3"]).default("atsc1"),
  tsid: s.integer(0, 0xffff).optional(),
  shortName: s
    .scalar((text) => text.trim(), `the name as sent, in ${SHORT_NAME_LENGTH} characters or fewer`, fitsTable)
    .optional(),
  haat: s.lengthM.optional(),
};
