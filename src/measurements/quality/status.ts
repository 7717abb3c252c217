import { z } from "zod";
import { DATATYPES } from "../../../drivers/capture/datatypes.js";
import { figure, flag, number, text, time } from "../../base/shapes.js";
import { type CaptureFacts, type Curves, type Quality, SUSPECTS } from "../../iq/figures.js";

const qualitySchema = z
  .object({
    snrDb: number,
    equalizedSnrDb: number,
    evmPercent: number,
    pilotOffsetHz: number,
    pilotLevelDb: number,
    echoes: z.array(z.object({ delayUs: number, levelDb: number, distanceM: figure })),
    velocityFactor: number,
    pointsTo: z.enum(SUSPECTS),
    finding: text,
  })
  .meta({ id: "Quality" }) satisfies z.ZodType<Quality>;

const series = z.object({ from: number, step: number, values: z.array(number) });
const curves = z.object({
  levels: series,
  echoes: series,
  amplitude: series,
  groupDelay: series,
}) satisfies z.ZodType<Curves>;

export const findingsSchema = z.object({
  quality: qualitySchema.nullable(),
  curves: curves.nullable(),
  noQuality: text.nullable(),
});

export const captureSchema = z.object({
  datatype: z.enum(DATATYPES),
  sampleRateHz: number,
  centreHz: number,
  recordedS: figure,
  usedS: number,
  levelDbfs: number,
  clipped: flag,
  swapped: flag,
}) satisfies z.ZodType<CaptureFacts>;

/** The figures are among the readings, and the curves have a route of their own. */
export const status = {
  quality: z
    .object({
      time,
      stale: flag,
      pointsTo: z.enum(SUSPECTS).nullable(),
      message: text,
      echoes: qualitySchema.shape.echoes,
    })
    .nullable(),
};
