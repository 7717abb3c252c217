/** What the API accepts. These schemas validate requests, and the OpenAPI description is made from them. */
import { z } from "zod";
import { parseSampleRate } from "../../../drivers/capture/amounts.js";
import { DATATYPE_HINT, parseDatatype } from "../../../drivers/capture/datatypes.js";
import { EVENT_TYPES } from "../../alarms/types.js";
import { parseDb, parseDurationMs, parseHz } from "../../base/quantities.js";
import { parseVelocityFactor, VELOCITY_HINT } from "../../iq/figures.js";
import { CSV_TABLES } from "../../report/contract.js";
import { FIRST_CHANNEL, LAST_CHANNEL } from "../../rules/channels.js";
import { MASKS } from "../../rules/masks.js";
import { MODEL_NAMES } from "../../spectrum/instruments.js";
import * as limits from "./limits.js";

function parsed<T>(
  read: (text: string) => T | undefined,
  expected: string,
  accept: (value: T) => boolean = () => true,
) {
  return z
    .string(`Give ${expected}.`)
    .max(64)
    .transform((text, context) => {
      const value = read(text);
      if (value !== undefined && accept(value)) return value;
      context.issues.push({ code: "custom", message: `Give ${expected}.`, input: text });
      return z.NEVER;
    })
    .describe(expected);
}

/** A time with no zone would mean one thing to the caller and another to the daemon. */
function parseTimeMs(text: string): number | undefined {
  if (/^\d{1,14}$/.test(text)) return Number(text);
  // An unescaped + in a query arrives as a space.
  const iso = text.replace(/ (?=\d\d:\d\d$)/, "+");
  return isoTime.safeParse(iso).success ? Date.parse(iso) : undefined;
}

const isoTime = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);
const name = z.string().min(1).max(200);
const line = (most: number) =>
  z
    .string()
    .max(most)
    .transform((text) => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim() || undefined);
const count = (least: number, most: number) => z.coerce.number<number>().int().min(least).max(most);
const seq = count(0, Number.MAX_SAFE_INTEGER);
const time = parsed(parseTimeMs, "a time such as 2026-01-31T08:00:00Z, or milliseconds since 1970");
const commaList = z.string().transform((text) => [...new Set(text.split(",").filter(Boolean))]);
const size = count(0, limits.MOST_UPLOAD_BYTES).default(0);
const channel = count(FIRST_CHANNEL, LAST_CHANNEL);

export const action = z.strictObject({
  note: line(limits.MOST_NOTE_LENGTH).optional(),
  user: line(64).optional().describe("Who is acting. A login overrides it, and a token's name is recorded beside it."),
});

export const hold = action.extend({
  for: parsed(
    parseDurationMs,
    "a time with its unit, such as 30min or 2h, from 1 s to 30 days",
    (ms) => ms >= 1000 && ms <= limits.LONGEST_HOLD_MS,
  ),
});

export const frequency = action.extend({
  date: z.iso.date("Give a day such as 2026-03-31.").optional().describe("In the site's time zone. By default, today."),
  error: parsed(parseHz, "the error found, such as -120 Hz", (hz) => Math.abs(hz) <= 3e6).optional(),
});

export const login = z.strictObject({ user: name, password: z.string().max(1024) });

export const fault = z.strictObject({ on: z.boolean() });

export const alarms = z.strictObject({
  transmitter: name.optional(),
  all: z.stringbool().optional().describe("Also those that are back to normal."),
});

export const events = z.strictObject({
  transmitter: name.optional(),
  alarm: name.optional(),
  type: z.enum(EVENT_TYPES).optional(),
  severity: z.enum(["warning", "critical"]).optional(),
  search: name.optional().describe("Text in the message, user or note."),
  from: time.optional(),
  to: time.optional(),
  before: seq.optional().describe("Only events with a lower seq, newest first."),
  after: seq.optional().describe("Only events with a higher seq, oldest first."),
  limit: count(1, limits.MOST_EVENTS).default(100),
});

export const eventsCsv = events.omit({ before: true, after: true, limit: true });

export const stream = z.strictObject({
  deltas: z.stringbool().optional().describe("After the first status, send only what changed."),
  sweeps: commaList.optional().describe("Transmitters whose sweeps to send, with commas between, or * for all."),
});

const span = {
  series: commaList.pipe(z.array(name).max(limits.MOST_SERIES)).optional().describe("Names, with commas between."),
  from: time.optional().describe("By default, an hour before `to`."),
  to: time.optional().describe("By default, now."),
};

export const history = z.strictObject({ ...span, points: count(2, limits.MOST_HISTORY_POINTS).default(600) });

export const historyCsv = z.strictObject({
  ...span,
  points: count(2, limits.MOST_CSV_POINTS).default(limits.MOST_CSV_POINTS),
});

export const check = z.strictObject({
  name: name.default("The file").describe("The file's name."),
  mask: z.enum(MASKS),
  channel: channel.optional().describe("By default, the one TV channel that the trace holds."),
  rbw: parsed(parseHz, "a frequency such as 30kHz", (hz) => hz > 0).optional(),
  noiseFloor: parsed(parseDb, "a level such as -110 dBm").optional(),
  excludeChannels: commaList
    .transform((items) => items.map(Number))
    .pipe(z.array(channel))
    .optional(),
  soleSignal: z.stringbool().optional().describe("Only this transmitter reaches the sample."),
  analyzer: z.enum(MODEL_NAMES).optional().describe("What took the trace, where the file does not say."),
  trace: count(1, 1e6).optional(),
  sampleRate: parsed(parseSampleRate, "a capture's rate, such as 8MHz", (hz) => hz > 0).optional(),
  center: parsed(parseHz, "a capture's centre, such as 551MHz", (hz) => hz > 0).optional(),
  datatype: parsed(parseDatatype, DATATYPE_HINT).optional(),
  velocityFactor: parsed(parseVelocityFactor, VELOCITY_HINT).optional(),
  fileBytes: seq.optional().describe("A capture's whole size, where only its start is sent."),
  metadataBytes: size.describe("The size of the .sigmf-meta file that follows a SigMF recording's samples."),
  sampleResponseBytes: size.describe("The size of a sample response that follows the trace in the body."),
  filterResponseBytes: size.describe("The size of a filter response that ends the body."),
});

/** A form sends its empty fields too. */
const field = line(200).optional();

export const checkProof = check.extend({ callSign: field, site: field });

export const report = z.strictObject({
  month: field.describe("Such as 2026-01. By default, last month."),
  from: field.describe("The first day in the site's time zone, such as 2026-01-01."),
  to: field.describe("The last day, which is included. By default, today."),
  transmitter: field,
});

export const reportCsv = report.extend({ table: z.enum(CSV_TABLES).optional().describe("By default, all three.") });
