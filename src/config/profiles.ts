/** A profile is a meter section kept in a file of its own. The config's keys go on top of it, point by point. */
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { TABLES } from "../../drivers/modbus/options.js";
import { InputError } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { packagePath } from "../base/package.js";
import * as s from "../base/schema.js";
import { fold, suggestion } from "../base/spelling.js";
import { MAX_CONFIG_BYTES, readDocument } from "./document.js";
import { isRaw, type Raw } from "./raw.js";

const EXTENSION = /\.ya?ml$/i;

function filesIn(folder: string): [name: string, path: string][] {
  try {
    const files = readdirSync(folder).filter((file) => EXTENSION.test(file));
    return files.map((file) => [file.replace(EXTENSION, ""), join(folder, file)]);
  } catch {
    return [];
  }
}

/** Paths by name. One in profiles/ beside the config takes the place of a shipped one of the same name. */
export function profileFiles(configFolder: string): Map<string, string> {
  return new Map([...filesIn(packagePath("config/profiles")), ...filesIn(join(configFolder, "profiles"))]);
}

export function readProfile(name: string, configFolder: string): Raw & { points: Raw } {
  const files = profileFiles(configFolder);
  const named = files.get(name) ?? [...files].find(([each]) => fold(each) === fold(name))?.[1];
  const path = EXTENSION.test(name) ? resolve(configFolder, name) : named;
  if (!path) throw new InputError(`There is no profile "${name}". ${suggestion(name, [...files.keys()])}`);
  const { data, findings } = readDocument(readInput(path, MAX_CONFIG_BYTES), process.env);
  if (findings[0]) throw new InputError(`${path}:${findings[0].line}: ${findings[0].message}`);
  if (isRaw(data) && isRaw(data.points)) return { ...data, points: data.points };
  throw new InputError(`${path} is no profile. Give it a meter's keys, with "driver" and "points".`);
}

function overlay(base: unknown, own: Raw): Raw {
  const moved = TABLES.some((table) => table in own);
  const kept = Object.entries(isRaw(base) ? base : {}).filter(
    ([key]) => !moved || !TABLES.some((each) => each === key),
  );
  return Object.fromEntries([...kept, ...Object.entries(own).filter(([key]) => key !== "from")]);
}

function mergePoints(base: Raw, own: Raw, complain: (message: string, path: string[]) => void): Raw {
  const known = new Map(Object.entries(base));
  const merged = new Map(known);
  const taken = (name: string, path: string[]): unknown => {
    if (!known.has(name)) complain(`The profile has no point "${name}". ${suggestion(name, [...known.keys()])}`, path);
    merged.delete(name);
    return known.get(name);
  };
  const changed = Object.entries(own).flatMap(([name, point]): [string, unknown][] => {
    if (s.parse(s.boolean, point).value === false) {
      taken(name, [name]);
      return [];
    }
    if (!isRaw(point)) return [[name, point]];
    const from =
      point.from === undefined ? known.get(name) : taken(s.parse(s.text, point.from).value ?? "", [name, "from"]);
    return [[name, overlay(from, point)]];
  });
  return Object.fromEntries([...merged, ...changed]);
}

/** The meter section with its profile filled in. */
export function applyProfile({ profile: name, ...own }: Raw, configFolder: string): s.Parsed<Raw> {
  const problems: s.Problem[] = [];
  try {
    if (typeof name !== "string" && typeof name !== "number") throw new InputError("Give a profile's name or path.");
    const profile = readProfile(String(name), configFolder);
    if (
      typeof own.driver === "string" &&
      typeof profile.driver === "string" &&
      fold(own.driver) !== fold(profile.driver)
    ) {
      problems.push({ path: ["driver"], message: `Profile ${name} is for the driver ${profile.driver}.` });
    }
    const ownPoints = own.points ?? {};
    const complain = (message: string, path: string[]): void =>
      void problems.push({ path: ["points", ...path], message });
    const points = isRaw(ownPoints) ? mergePoints(profile.points, ownPoints, complain) : ownPoints;
    return problems.length ? { problems } : { value: { ...profile, ...own, points } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problems: [{ path: ["profile"], message: error.message }] };
  }
}

function holds(data: unknown, [step, ...rest]: PropertyKey[]): boolean {
  return step === undefined || (isRaw(data) && String(step) in data && holds(data[String(step)], rest));
}

/** Lets a meter section name a `profile`. */
export function withProfile<T>(meter: z.ZodType<T>): z.ZodType<T> {
  return z.unknown().transform((input, context) => {
    if (!isRaw(input) || !("profile" in input)) return s.parseWithin(context, meter, input);
    const merged = applyProfile(input, s.parseWithin(context, s.path, "."));
    const parsed = merged.problems ? merged : s.parse(meter, merged.value);
    if (!parsed.problems) return parsed.value;
    for (const { path, message } of parsed.problems) {
      const inherited = holds(merged.value, path) && !holds(input, path);
      s.refuse(context, inherited ? `${message} (From profile ${String(input.profile)}.)` : message, path);
    }
    return z.NEVER;
  });
}
