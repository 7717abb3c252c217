/** Takes newly typed secrets out of a draft, and keeps all other typed text from being read as a `${NAME}`. */
import { type Draft, freeName, isSame, type Path, valueAt } from "../../config/draft.js";
import { isRaw } from "../../config/raw.js";
import { notifierKind } from "../../web/setup/notifiers.js";

const SECRET_KEYS = ["community", "authPassword", "privPassword", "password", "passwordHash"];
const REFERENCE = /\$\{\w+\}/g;

export interface Parted {
  draft: Draft;
  /** By their names. */
  secrets: Record<string, string>;
}

function isSecret(draft: Draft, path: Path, value: string): boolean {
  const [section = "", name = "", key] = path;
  if (section === "mqtt" && name === "url") return value.includes("@");
  const fields = section === "notify" ? notifierKind(valueAt(draft, [section, name, "type"]))?.fields : [];
  return SECRET_KEYS.includes(path.at(-1) ?? "") || !!fields?.some((field) => field.key === key && field.secret);
}

function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value ? Object.values(value).flatMap(textsIn) : [];
}

/** No secret takes the name of another, so the old config stays whole until the new one is in its place. */
export function parted(draft: Draft, old: Draft, isTaken: (name: string) => boolean): Parted {
  const secrets: Record<string, string> = {};
  const references = new Set(textsIn(old).flatMap((text) => text.match(/(?<!\$)\$\{\w+\}/g) ?? []));
  const sort = (value: unknown, path: Path): unknown => {
    if (isSame(value, valueAt(old, path))) return value;
    if (Array.isArray(value)) return value.map((item) => sort(item, path));
    if (isRaw(value)) return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, sort(v, [...path, k])]));
    if (typeof value !== "string" || !value) return value;
    if (references.has(value) || !isSecret(draft, path, value)) {
      return value.replace(REFERENCE, (reference) => (references.has(reference) ? reference : `$${reference}`));
    }
    const words = path
      .slice(-2)
      .join("_")
      .replace(/([a-z])([A-Z])/g, "$1_$2");
    const wanted = words.toUpperCase().replace(/\W/g, "_");
    const name = freeName(wanted, (each) => each in secrets || references.has(`\${${each}}`) || isTaken(each), "_");
    secrets[name] = value;
    return `\${${name}}`;
  };
  return { draft: sort(draft, []) as Draft, secrets };
}
