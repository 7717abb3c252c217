/** Alarms and their events, as the API and MQTT show them. */
import { z } from "zod";
import { count, flag, text, time } from "../base/shapes.js";
import { ALARM_CATEGORIES } from "./kinds.js";
import { ALARM_STATES, type AlarmEvent, EVENT_TYPES, SEVERITIES } from "./types.js";

const actor = { user: text, note: text.optional() };

export const holdSchema = z.object({ ...actor, since: time, until: time }).meta({ id: "Hold" });

export const pagingSchema = z
  .object({
    told: z.array(text).describe("The notifiers that have delivered its present state, to someone at least."),
    waiting: z.array(text).describe("Those that have yet to, to someone at least: it is queued, failing or refused."),
    next: z
      .object({ to: z.array(text), time })
      .nullable()
      .describe("The next escalation or repeat."),
  })
  .meta({ id: "Paging" });

export const alarmSchema = z
  .object({
    transmitter: text,
    alarm: text,
    label: text,
    category: z.enum(ALARM_CATEGORIES),
    keepsEvidence: flag.describe("The sweep is stored with each raise."),
    active: flag,
    state: z.enum(ALARM_STATES).describe("As in ISA-18.2; `returned` is cleared but unacknowledged."),
    severity: z.enum(SEVERITIES),
    message: text,
    frozen: flag.describe("Active, but not to be seen now: the device is lost, or another alarm is its cause."),
    raisedSeq: count,
    raisedAt: time,
    clearedAt: time.nullable(),
    acknowledged: z.object({ ...actor, time }).nullable(),
    shelved: holdSchema.nullable(),
    paging: pagingSchema.optional().describe("While it is active, where there are notifiers."),
  })
  .meta({ id: "Alarm" });

export const eventSchema = z.object({
  seq: count,
  time,
  site: text,
  transmitter: text,
  alarm: text,
  label: text.optional(),
  type: z.enum(EVENT_TYPES),
  severity: z.enum(SEVERITIES),
  message: text,
  raisedSeq: count.optional(),
  previousSeverity: z.enum(SEVERITIES).optional(),
  suppressed: z.enum(["shelved", "maintenance"]).optional(),
  user: text.optional(),
  note: text.optional(),
}) satisfies z.ZodType<AlarmEvent>;

export type HoldView = z.output<typeof holdSchema>;
export type Paging = z.output<typeof pagingSchema>;
export type AlarmView = z.output<typeof alarmSchema>;
