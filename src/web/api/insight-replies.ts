/** The shapes of the likely cause, the forecast, the extra sweeps and the FCC's clocks in the API's replies. */
import { z } from "zod";
import { CAUSES } from "../../spectrum/cause.js";
import { SIDES } from "../../spectrum/forecast.js";

const [text, number, boolean, day] = [z.string(), z.number(), z.boolean(), z.iso.date()];
const figure = number.nullable();
const some = number.optional();
const swept = { time: z.iso.datetime(), stale: boolean };
const told = <Shape extends z.ZodRawShape>(shape: Shape) => z.object({ ...shape, message: text });

export const cause = told({ kind: z.enum(CAUSES), frequencyHz: some, channel: some, powerChangeDb: some }).nullable();

const measurement = z.object({
  day,
  source: z.enum(["pilot", "entry"]),
  errorHz: some,
  uncertaintyHz: some,
  user: text.optional(),
  note: text.optional(),
});

export const frequency = told({ last: measurement.nullable(), dueBy: day, daysLeft: number });

const harmonic = told({
  order: number,
  state: z.enum(["pass", "fail", "floor", "unresolved"]),
  frequencyHz: figure,
  attenuationDb: figure,
  limitDb: number,
});

export const insight = z
  .object({
    cause,
    forecast: told({
      state: z.enum(["learning", "steady", "falling", "warning"]),
      side: z.enum(SIDES).nullable(),
      lossDbPerDay: figure,
      daysToLimit: figure,
    }).nullable(),
    harmonics: z.object({ ...swept, orders: z.array(harmonic) }).nullable(),
    gps: told({
      filterRatingDb: figure,
      filterDescription: text.nullable(),
      requiredRatingDb: number,
      levels: z.array(z.object({ band: text, attenuationDb: number, isLowerBound: boolean, corrected: boolean })),
    }).nullable(),
    pilot: told({
      ...swept,
      state: z.enum(["pass", "fail", "unresolved", "unmeasured"]),
      expectedHz: number,
      toleranceHz: number,
      frequencyHz: figure,
      errorHz: figure,
      uncertaintyHz: figure,
    }).nullable(),
    clocks: z
      .object({
        dateInDoubt: boolean,
        silence: told({ since: day, days: number, notifyBy: day, staBy: day, expiresOn: day }).nullable(),
        frequency,
      })
      .nullable(),
  })
  .partial().shape;
