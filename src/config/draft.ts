/** A config as it is being edited: plain data with every value as text, and each `${NAME}` left as it is. Pure. */
import { isRaw, type Raw } from "./raw.js";

export type Draft = Raw;
export type Path = readonly string[];

/** These say nothing once they are empty. */
const HOLDERS = ["links", "meters", "points", "limits", "notify", "http", "users"];

export function valueAt(draft: unknown, path: Path): unknown {
  return path.reduce((part, key) => (isRaw(part) && Object.hasOwn(part, key) ? part[key] : undefined), draft);
}

/** A list comes with commas between its items. */
export function textAt(draft: unknown, path: Path): string {
  return [valueAt(draft, path)]
    .flat()
    .filter((item) => typeof item === "string")
    .join(", ");
}

export function sectionAt(draft: unknown, path: Path): Raw {
  const section = valueAt(draft, path);
  return isRaw(section) ? section : {};
}

export const namesAt = (draft: unknown, path: Path): string[] => Object.keys(sectionAt(draft, path));

/** A copy with one value changed. Undefined removes it. */
export function withValue(draft: Draft, [key = "", ...rest]: Path, value: unknown): Draft {
  if (rest.length && value === undefined && valueAt(draft, [key, ...rest]) === undefined) return draft;
  const child = rest.length ? withValue(sectionAt(draft, [key]), rest, value) : value;
  const isGone = child === undefined || (HOLDERS.includes(key) && isRaw(child) && !Object.keys(child).length);
  return isGone
    ? Object.fromEntries(Object.entries(draft).filter(([each]) => each !== key))
    : { ...draft, [key]: child };
}

export function withValues(draft: Draft, path: Path, values: Raw): Draft {
  return Object.entries(values).reduce((next, [key, value]) => withValue(next, [...path, key], value), draft);
}

/** The section keeps its place among the others. */
export function renamed(draft: Draft, path: Path, from: string, to: string): Draft {
  const entries = Object.entries(sectionAt(draft, path)).map(([name, value]) => [name === from ? to : name, value]);
  return withValue(draft, path, Object.fromEntries(entries));
}

export function freeName(wanted: string, isTaken: (name: string) => boolean, joiner = ""): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${joiner}${count}`;
  return name;
}

export function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  if (!isRaw(a) || !isRaw(b)) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => isSame(valueAt(a, [key]), valueAt(b, [key])));
}
