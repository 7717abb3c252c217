/** Errors that lie between sections. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { SITE } from "../alarms/types.js";
import type { Problem } from "../base/schema.js";
import { suggestion } from "../base/spelling.js";
import { devicesOf, isRaw, sectionsOf } from "./raw.js";
import { switchProblems } from "./switches.js";

/** These are topics and subjects of the site's own. */
const RESERVED = [SITE, "status", "events"];

function realPort(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

export function referenceProblems(data: unknown, folder: string): Problem[] {
  const problems: Problem[] = switchProblems(data);
  const links = isRaw(data) && isRaw(data.links) ? Object.keys(data.links) : [];
  const known = new Set(links);
  const switches = sectionsOf(data, "switches").map(([name, keys]) => [["switches", name], keys] as const);
  for (const [path, { link }] of [...devicesOf(data), ...switches]) {
    if ((typeof link !== "string" && typeof link !== "number") || known.has(String(link))) continue;
    const message = `There is no link "${link}" under "links". ${suggestion(String(link), links.slice(0, 100))}`;
    problems.push({ path: [...path, "link"], message });
  }
  const ports = new Map<string, string>();
  for (const [name, { serial }] of sectionsOf(data, "links")) {
    if (typeof serial !== "string") continue;
    const port = realPort(resolve(folder, serial));
    const message = `Link ${ports.get(port) ?? ""} is the same port. Let its devices share one link.`;
    if (ports.has(port)) problems.push({ path: ["links", name, "serial"], message });
    else ports.set(port, name);
  }
  for (const [id] of sectionsOf(data, "transmitters")) {
    if (RESERVED.includes(id))
      problems.push({ path: ["transmitters", id], message: "That name is taken. Choose another." });
  }
  return problems;
}
