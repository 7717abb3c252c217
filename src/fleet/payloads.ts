/**
 * What sites publish, as untrusted input. Unknown keys are left out, and a missing or unfamiliar value becomes
 * "unknown", never "good", so that other versions of maskwatch can still be read.
 */
import { z } from "zod";
import { ALARM_STATES, type AlarmView } from "../alarms/types.js";
import type { ReadingStatus } from "../monitor/status.js";
import { MASKS } from "../rules/masks.js";
import { VERDICTS } from "../spectrum/assessment.js";
import { MOST_ALARMS, MOST_DEVICES, MOST_READINGS, MOST_TRANSMITTERS } from "./limits.js";

const CLEARED = ["normal", "returned", "cleared"];

const orNull = <T>(schema: z.ZodType<T>): z.ZodType<T | null> => schema.nullable().catch(null);
const text = (most: number): z.ZodType<string> =>
  z.string().overwrite((given) => given.slice(0, most).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, " "));
const label = orNull(text(100).refine((given) => given.trim() !== ""));
const figure = orNull(z.number());
const count = z.number().min(0).max(Number.MAX_SAFE_INTEGER).catch(0);
const flag = z.boolean().catch(false);
const time = orNull(z.iso.datetime({ offset: true }).max(40));
/** One bad item does not cost the rest. */
const listOf = <T>(item: z.ZodType<T>, most: number): z.ZodType<T[]> =>
  z.array(orNull(item)).transform((items) => items.filter((each) => each !== null).slice(0, most));

export const alarmName = z.string().regex(/^[^\p{C}/]{1,200}$/u);
const actor = { user: text(100).catch("someone"), note: text(500).optional().catch(undefined) };
const hold = z.object({ ...actor, since: time.pipe(z.string()), until: time.pipe(z.string()) });

const alarmKeys = z.object({
  active: z.boolean().optional(),
  state: z.string().optional(),
  // A severity that this version has not heard of may be worse than any that it has.
  severity: z.enum(["warning", "critical"]).optional().catch("critical"),
  message: orNull(text(2000)),
  frozen: flag,
  raisedSeq: count,
  raisedAt: time,
  clearedAt: time,
  acknowledged: orNull(z.object({ ...actor, time: time.pipe(z.string()) })),
  shelved: orNull(hold),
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
    active,
    state: stated ?? (active ? "unacknowledged" : "normal"),
    severity: given.severity ?? "warning",
    message: given.message ?? `${transmitter}: ${alarm}`,
    raisedAt: given.raisedAt ?? heardAt,
  };
}

const reading = z
  .object({
    value: figure,
    unit: text(20).catch(""),
    quality: z.enum(["good", "below", "above", "unknown", "stale"]).catch("unknown"),
    text: text(200).optional().catch(undefined),
    time,
    ageMs: count,
  })
  .transform((given): Omit<ReadingStatus, "time"> & { time: string | null } => {
    const measured = given.value !== null && given.quality !== "unknown" && given.quality !== "stale";
    return measured ? given : { ...given, value: null, quality: given.quality === "stale" ? "stale" : "unknown" };
  });

const sweep = z.object({
  time,
  ageMs: count,
  stale: flag,
  marginIsLowerBound: flag,
  channelPowerDbm: figure,
  estimate: flag,
  excludedChannels: listOf(z.int(), 64).catch([]),
  warnings: listOf(text(500), 16).catch([]),
});

const device = z.object({
  name: text(100),
  driver: text(100).catch(""),
  link: label,
  up: flag,
  everyMs: count,
  staleAfterMs: count,
  lastSuccess: time,
  pollMs: figure,
  polls: count,
  missedPolls: count,
  errors: z
    .record(z.string().max(40), count)
    .refine((kinds) => Object.keys(kinds).length <= 16)
    .catch({}),
  lastError: orNull(z.object({ message: text(500), time: time.pipe(z.string()) })),
});

export const statePayload = z.object({
  time,
  callSign: label,
  channel: z.int().min(1).max(99),
  mask: z.enum(MASKS),
  licensedPowerW: figure,
  air: z.enum(["on", "off", "disagree", "checking", "unknown"]).catch("unknown"),
  verdict: orNull(z.enum(VERDICTS)),
  marginDb: figure,
  sweep: orNull(sweep),
  readings: z
    .record(z.string().max(200), orNull(reading))
    .refine((readings) => Object.keys(readings).length <= MOST_READINGS)
    .default({}),
  devices: listOf(device, MOST_DEVICES).catch([]),
  alarms: alarmList,
  maintenance: orNull(hold),
});
export type StatePayload = z.output<typeof statePayload>;

/** Only ever http or https, with no login in it, and ready for a `#/route`. */
export function dashboardUrl(given: string): string | null {
  const url = given.length <= 500 && URL.canParse(given) ? new URL(given) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.origin + url.pathname.replace(/\/*$/, "/") : null;
}

export const identity = z.object({ name: label, url: orNull(z.string().transform(dashboardUrl)), version: label });
export type Identity = z.output<typeof identity>;

export const infoPayload = identity.extend({
  time,
  transmitters: z.array(z.string()).max(MOST_TRANSMITTERS).optional().catch(undefined),
  alarms: alarmList,
});
export type InfoPayload = z.output<typeof infoPayload>;

/** An event only shows that the site is alive: the alarm's own topic has its state. */
export const eventPayload = z.object({ alarm: z.string(), type: z.string() });
