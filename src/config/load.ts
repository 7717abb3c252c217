import { isUtf8 } from "node:buffer";
import { dirname, resolve } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { parse, type Problem } from "../base/schema.js";
import { type ConfigDocument, type Finding, MAX_CONFIG_BYTES, readDocument } from "./document.js";
import { withSecrets } from "./secrets.js";

const MOST_SHOWN = 100;
const NOT_UTF8 = "This file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.";

export interface Loaded<T> {
  config: T;
  /** Each as "file:line: key: message". */
  warnings: string[];
  /** What would go unseen or untold, in the same form. */
  gaps: string[];
}

export class ConfigError extends InputError {
  constructor(
    message: string,
    readonly findings: readonly Finding[],
  ) {
    super(message);
  }
}

/** What is particular to one kind of YAML file. */
export interface FileKind<T> {
  schema: z.ZodType<T>;
  /** Sees the data before the schema does, and may change it. */
  prepare?: (data: unknown, folder: string) => Problem[];
  warnings?: (config: T) => Problem[];
  gaps?: (config: T) => Problem[];
}

function located(document: ConfigDocument, problems: Problem[]): Finding[] {
  return problems.slice(0, MOST_SHOWN).map(({ path, message }) => {
    const line = document.lineOf(path);
    return { line, key: path.map(String).join("."), message: document.conceal(message, line) };
  });
}

function lines(file: string, findings: Finding[]): string[] {
  return findings
    .sort((a, b) => a.line - b.line)
    .slice(0, MOST_SHOWN)
    .map(({ line, key, message }) => `${file}:${line}: ${key ? `${key}: ` : ""}${message}`);
}

/** Throws a ConfigError that lists every error, each with its line and key. `draft` stands in for the file's bytes. */
export function loadFile<T>(file: string, kind: FileKind<T>, env = process.env, draft?: Buffer): Loaded<T> {
  const folder = dirname(resolve(file));
  const bytes = draft ?? readInput(file, MAX_CONFIG_BYTES);
  const document = readDocument(bytes, withSecrets(file, env));
  const { data, findings } = document;
  const prepared = data === undefined ? [] : (kind.prepare?.(data, folder) ?? []);
  const parsed = data === undefined ? { problems: [] } : parse(kind.schema, data, folder);
  if (!parsed.problems && !prepared.length && !findings.length) {
    // UTF-16 is known by its zero bytes. One legacy code page cannot be told from another.
    const guessed = isUtf8(bytes) || bytes.includes(0) ? [] : [{ path: [], message: NOT_UTF8 }];
    const warnings = [...guessed, ...(kind.warnings?.(parsed.value) ?? [])];
    const worded = (problems: Problem[] = []): string[] => lines(file, located(document, problems));
    return { config: parsed.value, warnings: worded(warnings), gaps: worded(kind.gaps?.(parsed.value)) };
  }
  const problems = [...prepared, ...(parsed.problems ?? [])];
  // An unset variable leaves an empty value, which is not a second error.
  const unset = new Set(findings.filter(({ key }) => !key).map(({ line }) => line));
  const shown = located(document, problems).filter(({ line, message }) => !unset.has(line) || !/empty/.test(message));
  const count = findings.length + shown.length + Math.max(0, problems.length - MOST_SHOWN);
  const heading = `${file} has ${count === 1 ? "an error" : `${count} errors`}:`;
  const all = [...findings, ...shown];
  throw new ConfigError([heading, ...lines(file, all)].join("\n"), all);
}
