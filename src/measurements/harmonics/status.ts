import { z } from "zod";
import { figure, flag, number, text } from "../../base/shapes.js";
import { sweptShape } from "../periodic-sweep.js";

const harmonic = z.object({
  order: z.literal([2, 3]),
  state: z
    .enum(["pass", "fail", "floor", "unresolved"])
    .describe("`floor`: nothing stands out of the analyzer's noise, and `attenuationDb` is a lower bound."),
  frequencyHz: figure.describe("Of the strongest 500 kHz. Null where it could not be swept."),
  attenuationDb: figure.describe("Against the channel's power."),
  limitDb: number,
  message: text,
});

const gpsLevel = z.object({
  band: text,
  attenuationDb: number.describe("Of the strongest 500 kHz that a harmonic puts in the band. It has no limit."),
  isLowerBound: flag,
  corrected: flag.describe("The sample path's gain there is known, and taken out."),
});

const gps = z.object({
  filterRatingDb: figure.describe("From the config."),
  filterDescription: text.nullable(),
  requiredRatingDb: number,
  levels: z.array(gpsLevel).describe("Empty without a fresh harmonic sweep."),
  message: text,
});

export const status = {
  harmonics: z.object({ ...sweptShape, orders: z.array(harmonic) }).nullable(),
  gps: gps.nullable().describe("Only on the channels that 47 CFR 74.794(b) lists."),
};

export type HarmonicStatus = z.output<typeof harmonic>;
export type GpsLevel = z.output<typeof gpsLevel>;
export type GpsStatus = z.output<typeof gps>;
