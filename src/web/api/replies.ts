/** The shapes of the API's replies. Loaded only to describe the API; a test holds real replies to them. */
import { z } from "zod";
import { alarmSchema, eventSchema, holdSchema } from "../../alarms/schema.js";
import { figure, flag, number, text, time } from "../../base/shapes.js";
import { frequencySchema } from "../../measurements/deadlines/status.js";
import { measurementStatus } from "../../measurements/declared.js";
import { captureSchema, findingsSchema } from "../../measurements/quality/status.js";
import { siteSchema, transmitterSchema } from "../../monitor/status-schema.js";
import { MASKS } from "../../rules/masks.js";
import { VERDICTS } from "../../spectrum/assessment.js";
import { bandSchema, causeSchema, verdictDetails } from "../../spectrum/schema.js";
import type { Api } from "./contract.js";

const figures = z.array(figure);
const verdict = z.enum(VERDICTS);
const event = eventSchema.extend({ hasEvidence: flag.optional() }).meta({ id: "Event" });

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
      ...verdictDetails,
      channelPowerDb: figure,
      referenceDb: figure,
      worstClear: bandSchema.nullable(),
      bands: z.array(bandSchema),
      windows: z.array(bandSchema).optional().describe("Centred on narrow emissions. They count as bands do."),
      floor: z.object({ levelDb: number, known: flag }).nullable(),
      otherStations: z.array(z.object({ channel: number, relativeDb: figure })),
      caveats: z
        .array(z.looseObject({ code: text }))
        .optional()
        .describe("Older stored sweeps have none."),
      cause: causeSchema.nullable().optional(),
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

const transmitter = transmitterSchema.extend(z.object(measurementStatus).partial().shape);

const session = z.object({
  loginRequired: flag,
  user: text.nullable(),
  role: z.enum(["viewer", "operator"]).nullable(),
  demo: flag,
});
const oneAlarm = z.object({ alarm: alarmSchema });
const maintenance = z.object({ maintenance: holdSchema.nullable() });
const reference = z.object({ reference: timedPlot.extend({ savedBy: text, note: text.nullable() }).nullable() });
const faults = z.object({ faults: z.array(z.object({ name: text, label: text, on: flag })) });

export const refusal = z.object({ error: text, candidates: z.array(number).optional() }).meta({ id: "Error" });

/** By a route's key in the contract. A route with none is described as returning some JSON. */
export const REPLIES: Partial<Record<string, z.ZodType>> = {
  "GET session": session,
  "POST login": session,
  "POST logout": session,
  "GET status": siteSchema.extend({ transmitters: z.array(transmitter) }),
  "GET alarms": z.object({ alarms: z.array(alarmSchema) }),
  "POST alarms/:transmitter/:alarm/ack": oneAlarm,
  "POST alarms/:transmitter/:alarm/shelve": oneAlarm,
  "POST alarms/:transmitter/:alarm/unshelve": oneAlarm,
  "POST transmitters/:transmitter/maintenance": maintenance,
  "POST transmitters/:transmitter/maintenance/end": maintenance,
  "POST transmitters/:transmitter/frequency": z.object({ frequency: frequencySchema }),
  "GET gaps": z.object({ notifiers: z.array(text), unseen: z.array(text), unpaged: z.array(text) }),
  "POST notify/test": z.object({
    results: z.array(z.object({ notifier: text, type: text, recipient: text.nullable(), problem: text.nullable() })),
  }),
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
  "GET transmitters/:transmitter/quality": z.object({
    capture: findingsSchema.extend({ time, stale: flag }).nullable(),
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
  "POST check": plot.extend({
    format: text,
    channelChosen: flag,
    iq: findingsSchema.extend({ capture: captureSchema }).optional(),
  }),
  "GET transmitters/:transmitter/proof.json": z.object({ verdict, fileName: text, html: text }),
  "GET demo/faults": faults,
  "POST demo/faults/:name": faults,
} satisfies Partial<Record<keyof Api, z.ZodType>>;
