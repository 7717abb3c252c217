/** Config values as people type them, with errors that name the fix. Every section of the config builds on these. */
import { resolve } from "node:path";
import { z } from "zod";
import { parseDb, parseDurationMs, parseHz, parseMetres, parseWatts } from "./quantities.js";
import { fold, suggestion } from "./spelling.js";

export interface Problem {
  path: PropertyKey[];
  message: string;
}

export type Parsed<T> = { value: T; problems?: undefined } | { value?: undefined; problems: Problem[] };

const MISSING = "This key is missing.";
const shown = (value: unknown): string => JSON.stringify(value).slice(0, 60);

// Parsing is synchronous and zod passes no context down, so the folder rides here for one parse.
let baseDir = ".";

/** Parses with every problem at once. Relative paths start at `folder`. */
export function parse<T>(schema: z.ZodType<T>, input: unknown, folder = baseDir): Parsed<T> {
  const outer = baseDir;
  baseDir = folder;
  try {
    const result = schema.safeParse(input, { error: explain, jitless: true });
    return result.success ? { value: result.data } : { problems: result.error.issues.flatMap(problemsOf) };
  } finally {
    baseDir = outer;
  }
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    // The known keys travel in the message to problemsOf, which writes one problem a key.
    return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join(" ") : "";
  }
  if (issue.code !== "invalid_type") return undefined;
  if (issue.input === undefined) return MISSING;
  const wanted = issue.expected === "array" ? "a list, such as [a, b]" : "keys and values, indented under this key";
  return issue.input === null ? `It is empty. Give ${wanted}.` : `Give ${wanted}, not ${shown(issue.input)}.`;
}

function problemsOf(issue: z.core.$ZodIssue): Problem[] {
  if (issue.code === "invalid_key") return issue.issues.map(({ message }) => ({ path: issue.path, message }));
  if (issue.code !== "unrecognized_keys") return [{ path: issue.path, message: issue.message }];
  const known = issue.message.split(" ").filter(Boolean);
  return issue.keys.map((key) => ({ path: [...issue.path, key], message: `Unknown key. ${suggestion(key, known)}` }));
}

/** Reports a problem from inside a transform. Return what it returns. */
export function refuse(context: z.RefinementCtx, message: string, path: PropertyKey[] = []): never {
  context.issues.push({ code: "custom", message, path, input: undefined });
  return z.NEVER;
}

/** Parses from inside a transform, with a schema chosen there, and passes its problems up. */
export function parseWithin<T>(context: z.RefinementCtx, schema: z.ZodType<T>, input: unknown): T {
  const parsed = parse(schema, input);
  if (!parsed.problems) return parsed.value;
  for (const { message, path } of parsed.problems) refuse(context, message, path);
  return z.NEVER;
}

/** A single value, read from its text. `expected` completes "Give …". A secret's text is never repeated. */
export function scalar<T>(
  read: (text: string) => T | undefined,
  expected: string | ((text: string) => string),
  accept: (value: T) => boolean = () => true,
  secret = false,
): z.ZodType<T> {
  return z.unknown().transform((input, context) => {
    const isScalar = typeof input === "string" || typeof input === "number" || typeof input === "boolean";
    const value = isScalar ? read(String(input)) : undefined;
    if (value !== undefined && accept(value)) return value;
    const fix = typeof expected === "string" ? `Give ${expected}.` : expected(isScalar ? String(input) : "");
    if (input === undefined) return refuse(context, `${MISSING} ${fix}`);
    if (input === null || input === "") return refuse(context, `It is empty. ${fix}`);
    return refuse(context, `${secret ? "This value" : shown(input)} does not fit here. ${fix}`);
  });
}

/** Decimal, or hexadecimal after 0x. */
export function parseNumber(text: string): number | undefined {
  const value = text.trim() ? Number(text.replace("\u2212", "-")) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

const positive = (value: number): boolean => value > 0;
const filled = (value: string): boolean => value.trim() !== "";
const TRUTH = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));
export const parseBoolean = (text: string): boolean | undefined => TRUTH.get(fold(text));

export const text = scalar(String, "some text", filled);
export const secret = scalar(String, "some text", filled, true);
export const boolean = scalar(parseBoolean, "true or false");
export const number = scalar(parseNumber, "a number");
export const delayMs = scalar(parseDurationMs, "a time with its unit, such as 0s, 500ms or 2min", (ms) => ms >= 0);
export const periodMs = scalar(parseDurationMs, "a time with its unit, such as 500ms, 10s or 2min", positive);
export const frequencyHz = scalar(parseHz, "a frequency such as 30kHz (a bare number is in Hz)", positive);
export const powerW = scalar(parseWatts, "a power such as 500 W or 1.2 kW", positive);
export const levelDb = scalar(parseDb, "a figure in dB, such as 10 dB or -110 dBm");
export const lengthM = scalar(parseMetres, "a length such as 300 m or 984 ft");
/** Comes out absolute. */
export const path = scalar((given) => (filled(given) ? resolve(baseDir, given) : undefined), "a path");

export function integer(least: number, most: number): z.ZodType<number> {
  const accept = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most;
  return scalar(parseNumber, `a whole number from ${least} to ${most}`, accept);
}

/** One of some words, in any letter case, with spaces, hyphens or underscores. */
export function oneOf<const T extends string>(words: readonly T[]): z.ZodType<T> {
  return scalar(
    (given) => words.find((word) => fold(word) === fold(given)),
    (given) => suggestion(given, words),
  );
}

/** A URL may hold a password or token, so errors do not repeat it. */
export function url(...schemes: string[]): z.ZodType<string> {
  const accept = (given: string): boolean =>
    URL.canParse(given) && schemes.includes(new URL(given).protocol.slice(0, -1)) && new URL(given).host !== "";
  const expected = `a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(" or ")}`;
  return scalar((given) => given.trim(), expected, accept, true);
}

/** Names go into topics, labels and URLs as they are. */
export const name = scalar(String, "a name of up to 64 letters, digits, dots, hyphens and underscores", (given) =>
  /^[a-z\d][\w.-]{0,63}$/i.test(given),
);

/** Keys with no others allowed. */
export const section = z.strictObject;

/** A section that may be left out or left empty, and then has its defaults. */
export function optionalSection<S extends z.ZodType>(schema: S): z.ZodType<z.output<S>> {
  return z
    .unknown()
    .optional()
    .transform((input, context) => parseWithin(context, schema, input ?? {}) as z.output<S>);
}

/** Entries under names of the user's choosing; none by default. */
export function named<S extends z.ZodType>(entry: S): z.ZodType<Record<string, z.output<S>>> {
  return optionalSection(z.record(name as z.ZodType<string, string>, entry));
}

/** A list, or one item without the brackets. */
export function list<S extends z.ZodType>(item: S): z.ZodType<z.output<S>[]> {
  return z.preprocess((input): unknown => (Array.isArray(input) ? input : [input]), z.array(item));
}

/** A section whose other keys depend on one of them, such as `driver` or `type`. */
export function variant<T>(key: string, schemas: Record<string, z.ZodType<T>>): z.ZodType<T> {
  return z.looseObject({ [key]: oneOf(Object.keys(schemas)) }).transform((input, context) => {
    return parseWithin(context, schemas[input[key] as string] as z.ZodType<T>, input);
  });
}
