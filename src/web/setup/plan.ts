/** What an engineer's choices mean in a config. The setup page and `init` both make their changes with these. Pure. */
import {
  type Draft,
  freeName,
  isSame,
  namesAt,
  type Path,
  sectionAt,
  textAt,
  valueAt,
  withValue,
  withValues,
} from "../../config/draft.js";
import { devicesOf, isRaw, type Raw, sectionsOf } from "../../config/raw.js";

export const POWERS = ["forward_power", "reflected_power"] as const;
export type Power = (typeof POWERS)[number];

export interface MeterKind {
  /** A profile's name, or a driver's. */
  name: string;
  label: string;
  driver: string;
  isProfile: boolean;
  points: string[];
  /** It is a shelf, and each transmitter has a slot in it. */
  slotted: boolean;
  /** What its profile warns of. */
  note: string;
}

export const ANALYZER_KINDS = [
  { name: "tinysa", label: "tinySA or tinySA Ultra", baud: "115200" },
  { name: "scpi", label: "Bench analyzer (SCPI): Siglent, Rigol, Keysight, R&S and others" },
  { name: "rf-explorer", label: "RF Explorer", baud: "500000" },
  { name: "file", label: "A folder that traces are saved in" },
];

export const USUAL_PORTS = { meter: 502, analyzer: 5025 };
export const SOLE_SIGNAL_QUESTION = "Does only this transmitter reach the analyzer's sample?";
export const LAW_HINT = "At half power, a linear sample falls to 50 % and a square-law one to 71 %.";

/** By the reading that brings each. Without a limit, a status point raises no alarm. */
const USUAL_LIMITS = new Map<string, [name: string, limit: Raw]>([
  ["reflected_power", ["vswr", { warnAbove: "1.3", criticalAbove: "1.5" }]],
  ["tx_fault", ["tx_fault", { criticalWhen: "true" }]],
  ["tx_warning", ["tx_warning", { warnWhen: "true" }]],
  ["muted", ["muted", { criticalWhen: "true" }]],
]);

/** An analyzer's keys that hold whatever instrument it is. */
const OF_THE_SAMPLE = [
  "soleSignal",
  "excludeChannels",
  "sampleResponse",
  "filterResponse",
  "sweepTo",
  "switch",
  "port",
  "beforeFilter",
];

export const meterPath = (id: string, name: string): Path => ["transmitters", id, "meters", name];
export const analyzerPath = (id: string): Path => ["transmitters", id, "analyzer"];

export function siteIdOf(name: string): string {
  const words = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (words.match(/[a-z\d]+/g) ?? ["site"]).join("-").slice(0, 40);
}

export function transmitterIdOf(callSign: string, channel: string): string {
  return /[a-z\d]{1,40}/.exec(callSign.toLowerCase())?.[0] ?? `ch${/\d+/.exec(channel)?.[0] ?? ""}`;
}

/** The devices and switches on a link. */
export function usersOf(draft: Draft, link: string): Path[] {
  const switches = sectionsOf(draft, "switches").map(([name, each]): [Path, Raw] => [["switches", name], each]);
  return [...devicesOf(draft), ...switches].flatMap(([path, device]) => (device.link === link ? [path] : []));
}

/** Puts a device on a link that there is, on a new one of its own, or on none. A link that it leaves empty goes. */
export function withLink(draft: Draft, device: Path, link: string | Raw | undefined): Draft {
  const old = textAt(draft, [...device, "link"]);
  let next = draft;
  if (usersOf(draft, old).length === 1 && old !== link) next = withValue(next, ["links", old], undefined);
  if (!isRaw(link)) return withValue(next, [...device, "link"], link);
  const taken = namesAt(next, ["links"]);
  const name = freeName(device.length === 3 ? "analyzer" : "meter", (each) => taken.includes(each));
  return withValue(withValue(next, ["links", name], link), [...device, "link"], name);
}

function withUsualLimits(draft: Draft, id: string, readings: readonly string[]): Draft {
  const path = ["transmitters", id, "limits"];
  const usual = [...USUAL_LIMITS].flatMap(([reading, limit]) => (readings.includes(reading) ? [limit] : []));
  return withValues(draft, path, { ...Object.fromEntries(usual), ...sectionAt(draft, path) });
}

export function withMeter(draft: Draft, id: string, kind: MeterKind): [Draft, Path] {
  const taken = namesAt(draft, ["transmitters", id, "meters"]);
  const path = meterPath(
    id,
    freeName(taken.includes("main") ? "meter" : "main", (name) => taken.includes(name)),
  );
  const keys = { [kind.isProfile ? "profile" : "driver"]: kind.name };
  return [withUsualLimits(withValue(draft, path, keys), id, kind.points), path];
}

/** The limits on its readings go with it, since a limit on nothing is an error. */
export function withoutMeter(draft: Draft, meter: Path, kind: MeterKind | undefined): Draft {
  const readings = [...(kind?.points ?? []), ...namesAt(draft, [...meter, "points"])];
  const rest = withValue(withLink(draft, meter, undefined), meter, undefined);
  return readings.reduce((next, reading) => withoutLimits(next, meter, reading), rest);
}

function withoutLimits(draft: Draft, [, id = ""]: Path, reading: string): Draft {
  const limits = ["transmitters", id, "limits"];
  const [name = reading, usual] = USUAL_LIMITS.get(reading) ?? [];
  const rest = withValue(draft, [...limits, reading], undefined);
  return isSame(valueAt(rest, [...limits, name]), usual) ? withValue(rest, [...limits, name], undefined) : rest;
}

/** Says where a meter has forward or reflected power; or with undefined, that it has none. */
export function withPower(draft: Draft, meter: Path, power: Power, point: Raw | undefined): Draft {
  const next = withValue(draft, [...meter, "points", power], point);
  if (!point) return withoutLimits(next, meter, power);
  const isNew = valueAt(draft, [...meter, "points", power]) === undefined;
  return isNew ? withUsualLimits(next, meter[1] ?? "", [power]) : next;
}

/** A bare number is in watts, where an input's own unit would be volts. */
export const inWatts = (typed: string): string => typed.trim().replace(/\d\.?$/, "$& W");

export function withAnalyzer(draft: Draft, id: string, kind: string | undefined): Draft {
  const path = analyzerPath(id);
  const kept = Object.entries(sectionAt(draft, path)).filter(([key]) => OF_THE_SAMPLE.includes(key));
  const rest = withValue(withLink(draft, path, undefined), path, undefined);
  if (kind === undefined) return rest;
  return withValues(rest, path, { driver: kind, ...Object.fromEntries(kept) });
}
