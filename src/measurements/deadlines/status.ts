import { z } from "zod";
import { day, flag, number, text } from "../../base/shapes.js";

const measurement = z.object({
  day,
  source: z.enum(["pilot", "entry"]),
  errorHz: number.optional(),
  uncertaintyHz: number.optional(),
  user: text.optional(),
  note: text.optional(),
});

export const frequencySchema = z.object({ last: measurement.nullable(), dueBy: day, daysLeft: number, message: text });

const deadlines = z.object({
  dateInDoubt: flag.describe("The days are then counted on from the last date that was believed."),
  silence: z
    .object({ since: day, days: number, notifyBy: day, staBy: day, expiresOn: day, message: text })
    .nullable()
    .describe("Null while on the air."),
  frequency: frequencySchema,
});

export const status = { clocks: deadlines.nullable() };

export type FrequencyMeasurement = z.output<typeof measurement>;
export type DeadlinesStatus = z.output<typeof deadlines>;
