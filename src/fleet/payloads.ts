/** What sites publish: the status's own schema, read tolerantly, and what more it takes to read it safely. */
import { z } from "zod";
import { alarmSchema, type AlarmView } from "../alarms/schema.js";
import { ALARM_STATES } from "../alarms/types.js";
import { kindView } from "../alarms/view.js";
import { measurementStatus, rowsOf, SITE_ALARMS } from "../measurements/declared.js";
import {
  deviceSchema,
  readingSchema,
  type ReadingStatus,
  sweepSchema,
  transmitterSchema,
} from "../monitor/status-schema.js";
import { MOST_ALARMS, MOST_DEVICES, MOST_READINGS, MOST_TRANSMITTERS } from "./limits.js";
import { count, listOf, orNull, text, time, tolerantShape } from "./tolerant.js";

const CLEARED = ["normal", "returned", "cleared"];

const label = orNull(text(100).refine((given) => given.trim() !== ""));
const anyTime = orNull(time);

export const alarmName = z.string().regex(/^[^\p{C}/]{1,200}$/u);

const alarmKeys = z.object({
  ...tolerantShape(
    alarmSchema.pick({ frozen: true, raisedSeq: true, clearedAt: true, acknowledged: true, shelved: true }).shape,
  ),
  active: z.boolean().optional(),
  state: z.string().optional(),
  // A severity that this version has not heard of may be worse than any that it has.
  severity: alarmSchema.shape.severity.optional().catch("critical"),
  message: orNull(text(2000)),
  raisedAt: anyTime,
});

export const alarmPayload = alarmKeys.refine(
  ({ active, state, severity }) => (active ?? state ?? severity) !== undefined,
);
export type AlarmPayload = z.output<typeof alarmPayload>;

const alarmList = listOf(alarmKeys.extend({ alarm: alarmName }), MOST_ALARMS)
  .optional()
  .catch(undefined);

export function alarmViewOf(transmitter: string, alarm: string, given: AlarmPayload, heardAt: string): AlarmView {
  const active = given.active ?? !CLEARED.includes(given.state ?? "");
  const stated = ALARM_STATES.find((state) => state === given.state && !(active && CLEARED.includes(state)));
  return {
    ...given,
    transmitter,
    alarm,
    ...kindView(SITE_ALARMS.kindOf(alarm)),
    active,
    state: stated ?? (active ? "unacknowledged" : "normal"),
    severity: given.severity ?? "warning",
    message: given.message ?? `${transmitter}: ${alarm}`,
    raisedAt: given.raisedAt ?? heardAt,
  };
}

const reading = z
  .object({
    ...tolerantShape(readingSchema.shape),
    quality: readingSchema.shape.quality.catch("unknown"),
    time: anyTime,
  })
  .transform((given): Omit<ReadingStatus, "time"> & { time: string | null } => {
    const measured = given.value !== null && given.quality !== "unknown" && given.quality !== "stale";
    return measured ? given : { ...given, value: null, quality: given.quality === "stale" ? "stale" : "unknown" };
  });

const sweep = z.object({ ...tolerantShape(sweepSchema.omit({ worst: true }).shape), time: anyTime });

const device = z.object({
  ...tolerantShape(deviceSchema.shape),
  name: text(100),
  errors: z
    .record(z.string().max(40), count)
    .refine((kinds) => Object.keys(kinds).length <= 16)
    .catch({}),
});

/** Who it is about comes from the topic, and the rest of these are not shown at a fleet. */
const taken = transmitterSchema.omit({ site: true, id: true, contour: true, limits: true, rows: true });

export const statePayload = z
  .object({
    ...(tolerantShape(measurementStatus) as object),
    ...tolerantShape(taken.shape),
    time: anyTime,
    callSign: label,
    channel: z.int().min(1).max(99),
    air: taken.shape.air.catch("unknown"),
    sweep: orNull(sweep),
    readings: z
      .record(z.string().max(200), orNull(reading))
      .refine((readings) => Object.keys(readings).length <= MOST_READINGS)
      .default({}),
    devices: listOf(device, MOST_DEVICES).catch([]),
    alarms: alarmList,
  })
  .transform((given) => Object.assign(given, { rows: rowsOf(given) }));
export type StatePayload = z.output<typeof statePayload>;

/** Only ever http or https, with no login in it, and ready for a `#/route`. */
export function dashboardUrl(given: string): string | null {
  const url = given.length <= 500 && URL.canParse(given) ? new URL(given) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.origin + url.pathname.replace(/\/*$/, "/") : null;
}

export const identity = z.object({ name: label, url: orNull(z.string().transform(dashboardUrl)), version: label });
export type Identity = z.output<typeof identity>;

export const infoPayload = identity.extend({
  time: anyTime,
  transmitters: z.array(z.string()).max(MOST_TRANSMITTERS).optional().catch(undefined),
  alarms: alarmList,
});
export type InfoPayload = z.output<typeof infoPayload>;

/** An event only shows that the site is alive: the alarm's own topic has its state. */
export const eventPayload = z.object({ alarm: z.string(), type: z.string() });
