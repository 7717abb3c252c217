/** The status, declared once. Its types, the API's description and the fleet's reader all come from here. */
import { z } from "zod";
import type { LinkStatus } from "../../drivers/links/link.js";
import { alarmSchema, holdSchema } from "../alarms/schema.js";
import { SEVERITIES } from "../alarms/types.js";
import { count, figure, flag, number, text, time } from "../base/shapes.js";
import type { Threshold } from "../config/limits.js";
import { MASKS } from "../rules/masks.js";
import { VERDICTS } from "../spectrum/assessment.js";
import { causeSchema, verdictDetails } from "../spectrum/schema.js";
import { AIR_STATES } from "./air.js";

export const readingSchema = z.object({
  value: figure.describe("Null when unknown or stale. A bound where the quality is `below` or `above`."),
  unit: text,
  quality: z.enum(["good", "below", "above", "unknown", "stale"]),
  text: text.optional(),
  time,
  ageMs: count,
});

export const sweepSchema = z.object({
  time,
  ageMs: count,
  stale: flag,
  ...verdictDetails,
  measuredMarginDb: figure
    .optional()
    .describe("The least margin among the bands that are clear of the analyzer's own limit."),
  shouldersPassToHz: figure.optional().describe("`verifyTo`, while the verdict is inconclusive only beyond it."),
});

export const deviceSchema = z.object({
  name: text,
  driver: text,
  link: text.nullable(),
  up: flag,
  everyMs: count,
  staleAfterMs: count,
  lastSuccess: time.nullable(),
  pollMs: figure,
  polls: count,
  missedPolls: count,
  errors: z.record(text, count),
  lastError: z.object({ message: text, time }).nullable(),
});

const contourSchema = z.object({
  fieldDbu: number,
  licensedKm: figure,
  measuredKm: figure.describe("Null unless forward power is fresh, and a value rather than a bound."),
});

const thresholdSchema = z.object({
  side: z.enum(["above", "below", "at"]),
  severity: z.enum(SEVERITIES),
  value: number,
  basis: text,
}) satisfies z.ZodType<Threshold>;

const linkSchema = z.object({
  name: text,
  kind: z.enum(["serial", "tcp"]),
  address: text,
  connected: flag,
  connections: count,
  lastError: text.nullable(),
}) satisfies z.ZodType<LinkStatus>;

const rowSchema = z.object({
  title: text,
  tone: z.enum(["critical", "warning", "unknown", "fine", "none"]).describe("`none` is neither good nor bad."),
  message: text,
  time: time.optional().describe("Of its sweep. A fresh row with one is printed in a proof."),
  stale: flag.optional(),
  alarm: text.optional().describe("While this alarm is active, the row takes its tone."),
  action: z.enum(["frequency"]).optional().describe("What the engineer can enter for it."),
});

/** The measurements add keys of their own. */
export const transmitterSchema = z.object({
  site: text,
  id: text,
  time,
  callSign: text.nullable(),
  channel: z.int(),
  mask: z.enum(MASKS),
  licensedPowerW: figure,
  contour: contourSchema.nullable().describe("Null without `haat`."),
  air: z.enum(AIR_STATES),
  verdict: z.enum(VERDICTS).nullable().describe("Null, like the margin, with no fresh sweep."),
  marginDb: figure,
  sweep: sweepSchema.nullable(),
  cause: causeSchema.nullable().optional().describe("Null while nothing is wrong."),
  readings: z.record(text, readingSchema),
  limits: z.record(text, z.array(thresholdSchema)),
  devices: z.array(deviceSchema),
  alarms: z.array(alarmSchema).describe("Those that are not normal."),
  maintenance: holdSchema.nullable(),
  rows: z.array(rowSchema).optional().describe("The measurements, as the dashboard lists them. Not sent by MQTT."),
});

export const siteSchema = z.object({
  site: z.object({ id: text, name: text, timezone: text.nullable() }),
  version: text,
  time,
  transmitters: z.array(transmitterSchema),
  links: z.array(linkSchema),
  alarms: z.array(alarmSchema).describe("The site's own."),
});

export type ReadingStatus = z.output<typeof readingSchema>;
export type SweepStatus = z.output<typeof sweepSchema>;
export type DeviceStatus = z.output<typeof deviceSchema>;
export type ContourStatus = z.output<typeof contourSchema>;
export type Row = z.output<typeof rowSchema>;
export type TransmitterStatus = z.output<typeof transmitterSchema>;
export type SiteStatus = z.output<typeof siteSchema>;
