/** The `dialect` key: a built-in dialect's name, or a dialect written in the config. */
import { z } from "zod";
import { integer, list, oneOf, parseWithin, refuse, scalar, section } from "../../src/base/schema.js";
import { COMMON, type Dialect, DIALECT_NAMES, DIALECTS, ENCODINGS } from "./dialects.js";

const ONE_COMMAND = /^[ -:<-~]{1,200}$/;
/** The subsystems that drive a tracking generator or other output. */
const GENERATOR = /^[\s:]*(OUTP|SOUR|TG|GEN|INST\S*\s+\W*(TG|GEN|SG|CW|VNA|NA\b))/i;

const line = (expected: string, accept: (text: string) => boolean): z.ZodType<string> =>
  scalar(
    (text) => text.trim(),
    (text) => (GENERATOR.test(text) ? "maskwatch never works an analyzer's output or generator." : `Give ${expected}.`),
    (text) => ONE_COMMAND.test(text) && !GENERATOR.test(text) && accept(text),
  );
const command = line('one command, with no "?" or ";"', (text) => !text.includes("?"));
const query = line('one query, with its "?"', (text) => text.includes("?"));
const header = line('a header alone, such as ":BAND:RES"', (text) => /^[\w:]+$/.test(text));
/** "none" takes away what the dialect would otherwise inherit. */
const orNone = (schema: z.ZodType<string>): z.ZodType<string | undefined> =>
  z.unknown().transform((input, context) => (input === "none" ? undefined : parseWithin(context, schema, input)));
const bits = integer(1, 0xffff);

const written = section({
  like: oneOf(DIALECT_NAMES),
  mode: list(command),
  setup: list(command),
  start: header,
  stop: header,
  rbw: header,
  vbw: orNone(header),
  hertz: orNone(command),
  attenuation: orNone(header),
  attenuationStepDb: integer(1, 20),
  mostAttenuationDb: integer(0, 100),
  manualAttenuation: orNone(command),
  referenceLevel: orNone(header),
  points: orNone(header),
  mostPoints: integer(11, 40_001),
  trigger: command,
  doneQuery: query,
  doneBits: bits,
  sweepTimeQuery: orNone(query),
  detectorQuery: query,
  averageTypeQuery: orNone(query),
  unitQuery: orNone(query),
  traceQuery: query,
  encoding: oneOf(ENCODINGS),
  overloadQuery: orNone(query),
  overloadBits: bits,
}).partial();

/** With no detector read back, a peak detector could give a false verdict. */
const REQUIRED = ["setup", "detectorQuery", "traceQuery"] as const;

export const dialectOption = z.unknown().transform((input, context): Dialect => {
  if (typeof input !== "object" || input === null) return DIALECTS[parseWithin(context, oneOf(DIALECT_NAMES), input)];
  const { like, ...own } = parseWithin(context, written, input);
  for (const key of "like" in input ? [] : REQUIRED.filter((key) => !(key in input))) {
    refuse(context, 'This key is missing. Give it, or start from a built-in dialect with "like".', [key]);
  }
  return { ...(like ? DIALECTS[like] : { ...COMMON, mostPoints: 1001 }), ...own } as Dialect;
});
