/** The parts of an assessment that a status carries. In JSON, a figure that is not a number is null. */
import { z } from "zod";
import { figure, flag, number, text } from "../base/shapes.js";
import { BAND_STATES, type Cause, CAUSES, SOURCES } from "./assessment.js";

export const bandSchema = z
  .object({
    offsetMhz: number,
    centreHz: number,
    attenuationDb: figure,
    limitDb: number,
    marginDb: figure,
    state: z.enum(BAND_STATES),
    doubt: text.optional(),
    nearFloor: flag,
    floorDb: figure,
    source: z.enum(SOURCES).optional(),
    uncertaintyDb: figure.optional(),
  })
  .meta({ id: "Band" });

export const causeSchema = z.object({
  kind: z.enum(CAUSES),
  message: text,
  frequencyHz: number.optional(),
  channel: number.optional(),
  powerChangeDb: number.optional(),
}) satisfies z.ZodType<Cause>;

/** What must be shown beside a verdict. */
export const verdictDetails = {
  marginIsLowerBound: flag,
  worst: bandSchema.nullable(),
  covered: z.object({ startHz: number, stopHz: number }).nullable().optional().describe("All that a pass speaks for."),
  channelPowerDbm: figure,
  estimate: flag,
  excludedChannels: z.array(number),
  warnings: z.array(text),
};
