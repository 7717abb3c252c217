/** The shapes of the API's replies. Loaded only to describe the API; a test holds real replies to them. */
import { z } from "zod";
import { ALARM_STATES, EVENT_TYPES } from "../../alarms/types.js";
import { MASKS } from "../../rules/masks.js";
import { VERDICTS } from "../../spectrum/assessment.js";
import { cause, frequency, insight } from "./insight-replies.js";
import type { Api } from "./contract.js";

const [text, number, boolean, time] = [z.string(), z.number(), z.boolean(), z.iso.datetime()];
const figure = number.nullable();
const figures = z.array(figure);
const severity = z.enum(["warning", "critical"]);
const verdict = z.enum(VERDICTS);
const actor = { user: text, note: text.optional() };

const hold = z.object({ ...actor, since: time, until: time }).meta({ id: "Hold" });

const alarm = z
  .object({
    transmitter: text,
    alarm: text,
    active: boolean,
    state: z.enum(ALARM_STATES),
    severity,
    message: text,
    frozen: boolean.describe("Active, but its condition cannot be seen now."),
    raisedSeq: number,
    raisedAt: time,
    clearedAt: time.nullable(),
    acknowledged: z.object({ ...actor, time }).nullable(),
    shelved: hold.nullable(),
  })
  .meta({ id: "Alarm" });

const event = z
  .object({
    seq: number,
    time,
    site: text,
    transmitter: text,
    alarm: text,
    type: z.enum(EVENT_TYPES),
    severity,
    message: text,
    raisedSeq: number.optional(),
    previousSeverity: severity.optional(),
    suppressed: z.enum(["shelved", "maintenance"]).optional(),
    user: text.optional(),
    note: text.optional(),
    hasEvidence: boolean.optional(),
  })
  .meta({ id: "Event" });

const band = z
  .object({
    offsetMhz: number,
    centreHz: number,
    attenuationDb: figure,
    limitDb: number,
    marginDb: figure,
    state: z.enum(["pass", "fail", "unresolved", "excluded"]),
    doubt: text.optional(),
    nearFloor: boolean,
    floorDb: figure,
  })
  .meta({ id: "Band" });

const judged = {
  marginIsLowerBound: boolean,
  worst: band.nullable(),
  channelPowerDbm: figure,
  estimate: boolean,
  excludedChannels: z.array(number),
  warnings: z.array(text),
};

const line = z.object({ frequencyHz: z.array(number), levelDb: figures }).meta({ id: "Line" });

const plot = z.object({
  scale: z.enum(["mask", "level"]).describe("`mask` is dB relative to channel power, in 500 kHz."),
  lowerEdgeHz: number,
  upperEdgeHz: number,
  trace: line,
  maskLine: line,
  floor: line,
  assessment: z
    .object({
      verdict,
      channel: number,
      mask: z.enum(MASKS),
      signal: text,
      marginDb: figure,
      ...judged,
      bands: z.array(band),
      cause: cause.optional(),
      reasons: z.array(z.object({ code: text, message: text })),
    })
    .meta({ id: "Assessment" }),
  settings: z.object({
    instrument: text.nullable(),
    unit: text.nullable(),
    rbwHz: figure,
    detector: text.nullable(),
    attenuationDb: figure,
    sweeps: figure,
    points: number,
  }),
});
const timedPlot = plot.extend({ transmitter: text, time }).meta({ id: "Plot" });

const device = z.object({
  name: text,
  driver: text,
  link: text.nullable(),
  up: boolean,
  everyMs: number,
  staleAfterMs: number,
  lastSuccess: time.nullable(),
  pollMs: figure,
  polls: number,
  missedPolls: number,
  errors: z.record(text, number),
  lastError: z.object({ message: text, time }).nullable(),
});

const transmitter = z.object({
  id: text,
  callSign: text.nullable(),
  channel: number,
  mask: z.enum(MASKS),
  licensedPowerW: figure,
  air: text,
  verdict: verdict.nullable().describe("Null, like the margin, with no fresh sweep."),
  marginDb: figure,
  sweep: z.object({ time, ageMs: number, stale: boolean, ...judged }).nullable(),
  readings: z.record(
    text,
    z.object({ value: figure, unit: text, quality: text, text: text.optional(), time, ageMs: number }),
  ),
  limits: z.record(text, z.array(z.object({ side: text, severity, value: number, basis: text }))),
  devices: z.array(device),
  alarms: z.array(alarm),
  maintenance: hold.nullable(),
  ...insight,
});

const session = z.object({
  loginRequired: boolean,
  user: text.nullable(),
  role: z.enum(["viewer", "operator"]).nullable(),
  demo: boolean,
});
const oneAlarm = z.object({ alarm });
const maintenance = z.object({ maintenance: hold.nullable() });
const reference = z.object({ reference: timedPlot.extend({ savedBy: text, note: text.nullable() }).nullable() });
const faults = z.object({ faults: z.array(z.object({ name: text, label: text, on: boolean })) });

export const refusal = z.object({ error: text, candidates: z.array(number).optional() }).meta({ id: "Error" });

/** By a route's key in the contract. A route with none is described as returning some JSON. */
export const REPLIES: Partial<Record<string, z.ZodType>> = {
  "GET session": session,
  "POST login": session,
  "POST logout": session,
  "GET status": z.object({
    site: z.object({ id: text, name: text, timezone: text.nullable() }),
    version: text,
    time,
    transmitters: z.array(transmitter),
    links: z.array(z.object({ name: text, kind: text, address: text, connected: boolean, lastError: text.nullable() })),
    alarms: z.array(alarm).describe("The site's own."),
  }),
  "GET alarms": z.object({ alarms: z.array(alarm) }),
  "POST alarms/:transmitter/:alarm/ack": oneAlarm,
  "POST alarms/:transmitter/:alarm/shelve": oneAlarm,
  "POST alarms/:transmitter/:alarm/unshelve": oneAlarm,
  "POST transmitters/:transmitter/maintenance": maintenance,
  "POST transmitters/:transmitter/maintenance/end": maintenance,
  "POST transmitters/:transmitter/frequency": z.object({ frequency }),
  "GET events": z.object({ events: z.array(event), next: figure }),
  "GET events/:seq/evidence": z.object({
    event: event.nullable(),
    violation: timedPlot,
    lastGood: timedPlot.nullable(),
    settings: z.record(text, z.unknown()),
    readings: z.array(z.object({ name: text, unit: text, value: figure, time })),
  }),
  "GET transmitters/:transmitter/spectrum": z.object({ spectrum: timedPlot.nullable() }),
  "GET transmitters/:transmitter/waterfall": z.object({
    startHz: number,
    stopHz: number,
    rows: z.array(z.object({ time, verdict, levelDb: figures })),
  }),
  "GET transmitters/:transmitter/reference": reference,
  "POST transmitters/:transmitter/reference": reference,
  "POST transmitters/:transmitter/reference/remove": reference,
  "GET transmitters/:transmitter/history": z.object({
    transmitter: text,
    stepMs: number,
    timeMs: z.array(number),
    series: z.array(z.object({ name: text, unit: text, min: figures, mean: figures, max: figures })),
    events: z.array(event),
  }),
  "POST check": plot.extend({ format: text, channelChosen: boolean }),
  "GET transmitters/:transmitter/proof.json": z.object({ verdict, fileName: text, html: text }),
  "GET demo/faults": faults,
  "POST demo/faults/:name": faults,
} satisfies Partial<Record<keyof Api, z.ZodType>>;
