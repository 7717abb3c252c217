/** A transmitter's `limits`, resolved with its licence and the defaults into plain thresholds. */
import type { z } from "zod";
import { conversionFrom, isPowerLevel, POWER_READINGS, Scaler, type Scaling } from "../../drivers/scaling.js";
import { UNITS as STREAM_UNITS } from "../../drivers/transport-stream/readings.js";
import type { Severity, Timing } from "../alarms/types.js";
import { formatValue } from "../base/format.js";
import { parseQuantity, toWatts } from "../base/quantities.js";
import * as s from "../base/schema.js";
import { ERP_RULE, mostErpW, POWER_WINDOW } from "../rules/power.js";
import { ratioOf, suits } from "./limit-units.js";

export interface Threshold {
  side: "above" | "below" | "at";
  severity: Severity;
  /** In the reading's own unit; watts for a power. */
  value: number;
  /** It was given as true or false, and not as a number. */
  isTruth?: boolean;
  /** The rule behind it, or that it is only good practice. */
  basis: string;
}

export interface Limit {
  /** Critical first. */
  thresholds: Threshold[];
  deadband: number | undefined;
  timing: Timing;
  /** Hidden while the transmitter is off the air. */
  onAirOnly: boolean;
}

export interface Licence {
  channel: number;
  powerW: number | undefined;
  erpW: number | undefined;
}

type Refuse = (message: string, path: string[]) => void;

const KEYS = {
  criticalAbove: ["above", "critical"],
  criticalBelow: ["below", "critical"],
  criticalWhen: ["at", "critical"],
  warnAbove: ["above", "warning"],
  warnBelow: ["below", "warning"],
  warnWhen: ["at", "warning"],
} as const;
type Key = keyof typeof KEYS;
const AMOUNT_KEYS = [...(Object.keys(KEYS) as Key[]), "deadband"] as const;

const RF_READINGS = [
  "forward_power",
  "reflected_power",
  "vswr",
  "return_loss",
  "erp",
  "contour_distance",
  ...Object.keys(STREAM_UNITS),
];
const USUAL_VSWR = { warning: 1.5, critical: 2 };
const HOTTEST_LIKELY_C = 100;
const OFF = "off";
const PRACTICE = "good practice, not a rule";

function parseAmount(text: string): { value: number; unit: string } | undefined {
  const value = s.parseNumber(text);
  return value === undefined ? parseQuantity(text.replace(/:1$/, "")) : { value, unit: "" };
}

function parseState(text: string): { value: number; unit: string; isTruth?: boolean } | undefined {
  const truth = s.parseBoolean(text);
  return parseAmount(text) ?? (truth === undefined ? undefined : { value: Number(truth), unit: "", isTruth: true });
}

export const amount = s.scalar(parseAmount, "a number, with its unit if you like, such as 1.3, 60 C, 450 W or 80%");
const level = s
  .scalar(
    (text) => (/^(off|none|false)$/i.test(text) ? OFF : parseAmount(text)),
    'a number such as 1.3, 60 C, 450 W or 80%, or "off"',
  )
  .optional();
const state = s.scalar(parseState, "true, false or a number").optional();

export const limitSchema = s.section({
  warnAbove: level,
  criticalAbove: level,
  warnBelow: level,
  criticalBelow: level,
  warnWhen: state,
  criticalWhen: state,
  deadband: amount.optional(),
  raiseAfter: s.delayMs.optional(),
  clearAfter: s.delayMs.optional(),
  onAirOnly: s.boolean.optional(),
  rule: s.text.optional(),
});

type Given = z.output<typeof limitSchema>;
type Defaults = Partial<Record<Key, [value: number, basis: string]>>;

/** What holds for a feature's readings until the config says otherwise. */
export interface UsualLimits {
  goodPractice: Record<string, Partial<Record<Key, number>>>;
  /** Those that mean nothing off the air. */
  onAirOnly: readonly string[];
}

function defaultsOf({ channel, powerW, erpW }: Licence): Map<string, Defaults> {
  const share = (part: number, ofW: number): [number, string] => [
    Number((part * ofW).toPrecision(12)),
    `${Math.round(part * 100)} % of the licensed ${formatValue(ofW, "W")}; ${PRACTICE}`,
  ];
  const capW = mostErpW(channel);
  const erpAbove = erpW && erpW * POWER_WINDOW.most < capW ? share(POWER_WINDOW.most, erpW) : undefined;
  return new Map<string, Defaults>([
    [
      "forward_power",
      powerW ? { warnBelow: share(POWER_WINDOW.least, powerW), warnAbove: share(POWER_WINDOW.most, powerW) } : {},
    ],
    ["vswr", { warnAbove: [USUAL_VSWR.warning, PRACTICE], criticalAbove: [USUAL_VSWR.critical, PRACTICE] }],
    ["mask_margin", { warnBelow: [2, PRACTICE] }],
    [
      "erp",
      {
        warnAbove: erpAbove ?? [capW, ERP_RULE],
        // Many licences are for the cap itself, where a meter's own error must not wake anyone.
        criticalAbove: [capW * POWER_WINDOW.most, `10 % over the ${formatValue(capW, "W")} of ${ERP_RULE}`],
      },
    ],
  ]);
}

/** An amount in the reading's own unit, or why it cannot be one. */
export function inReadingUnit(name: string, given: { value: number; unit: string }, licence: Licence): number | string {
  const { value, unit } = given;
  const isPower = POWER_READINGS.includes(name);
  if (isPower && unit === "%") {
    const wholeW = name === "erp" ? licence.erpW : licence.powerW;
    const key = name === "erp" ? "licensedErp" : "licensedPower";
    return wholeW ? (value * wholeW) / 100 : `A percentage needs "${key}". Add it, or give watts.`;
  }
  if (isPower) return toWatts(value, unit || "W") ?? `"${unit}" is not a unit of power. Use W, kW, dBm or %.`;
  return isPowerLevel(unit) ? value : conversionFrom(unit).convert(value);
}

/** Watts and decibels are not converted for an ordinary point, and a limit in the other would never be reached. */
export function refuseMixedUnits(name: string, given: Given, point: Scaling, refuse: Refuse): void {
  const { unit } = new Scaler(name, point);
  if (POWER_READINGS.includes(name) || toWatts(0, unit) === undefined) return;
  for (const key of Object.keys(KEYS) as Key[]) {
    const setting = given[key];
    if (typeof setting !== "object" || toWatts(0, setting.unit) === undefined) continue;
    const fits = isPowerLevel(unit) ? setting.unit.toLowerCase() === unit.toLowerCase() : !isPowerLevel(setting.unit);
    if (!fits) refuse(`The reading is in ${unit}. Give its limit in ${unit} too.`, [name, key]);
  }
}

/** VSWR is a bare ratio, and never under 1. Taken as numbers, "14 dB" would never raise it, nor a deadband of "5%" clear it. */
function soundVswrLimit(given: Given): { limit: Given; unfit: string[] } {
  const unfit = AMOUNT_KEYS.filter((key) => typeof given[key] === "object" && given[key].unit);
  const limit: Given = { ...given, ...Object.fromEntries(unfit.map((key) => [key, undefined])) };
  const stated = [limit.warnAbove, limit.criticalAbove].flatMap((each) => (typeof each === "object" ? each.value : []));
  const lowest = stated.length ? Math.min(...stated) : USUAL_VSWR.warning;
  if (!limit.deadband || lowest - limit.deadband.value > 1) return { limit, unfit };
  return { limit: { ...limit, deadband: undefined }, unfit: [...unfit, "deadband"] };
}

/** A limit with each amount in the reading's `unit`, and the keys whose units cannot be turned into it. */
export function convertedLimit(name: string, given: Given, unit: string): { limit: Given; unfit: string[] } {
  if (name === "vswr") return soundVswrLimit(given);
  const limit = { ...given };
  const unfit: string[] = [];
  for (const key of POWER_READINGS.includes(name) ? [] : AMOUNT_KEYS) {
    const setting = given[key];
    if (typeof setting !== "object") continue;
    const ratio = ratioOf(setting.unit, unit);
    if (ratio) limit[key] = { value: Number((setting.value * ratio).toPrecision(12)), unit: "" };
    else if (!suits(setting.unit, unit) && !(key === "deadband" && /^db$/i.test(setting.unit))) unfit.push(key);
  }
  return { limit, unfit };
}

/** Why each amount of a limit may never be reached, though its unit fits, by key. `pointUnit` is as the device sends it. */
export function doubtsOf(name: string, given: Given, pointUnit: string, licence: Licence): [string, string][] {
  const { unit, convert } = conversionFrom(pointUnit);
  return (Object.keys(KEYS) as Key[]).flatMap((key): [string, string][] => {
    const setting = given[key];
    if (typeof setting !== "object") return [];
    if (unit === "C" && convert(0) !== 0 && !setting.unit && setting.value > HOTTEST_LIKELY_C) {
      return [[key, `A bare number is in °C, though the device sends °F. If you mean °F, write ${setting.value} F.`]];
    }
    const isInWatts = POWER_READINGS.includes(name) && setting.unit !== "" && setting.unit !== "%";
    if (unit !== "%" || !isInWatts || licence.powerW) return [];
    return [[key, 'The reading is in percent, and cannot be compared with watts. Add "licensedPower".']];
  });
}

function resolveLimit(name: string, given: Given, defaults: Defaults, licence: Licence, refuse: Refuse): Threshold[] {
  const thresholds: Threshold[] = [];
  for (const [key, [side, severity]] of Object.entries(KEYS) as [Key, (typeof KEYS)[Key]][]) {
    const setting = given[key];
    if (setting === OFF) continue;
    const [value, basis] = setting
      ? [inReadingUnit(name, setting, licence), given.rule ?? `the station's own limit`]
      : (defaults[key] ?? []);
    if (typeof value === "string") refuse(value, [key]);
    else if (value !== undefined && basis) {
      thresholds.push({ side, severity, value, basis, ...(setting && "isTruth" in setting && { isTruth: true }) });
    }
  }
  const at = (key: Key): number =>
    given[key] ? (thresholds.find((t) => t.side === KEYS[key][0] && t.severity === KEYS[key][1])?.value ?? NaN) : NaN;
  const ordered: [Key, Key][] = [
    ["criticalBelow", "warnBelow"],
    ["warnBelow", "warnAbove"],
    ["criticalBelow", "criticalAbove"],
    ["warnAbove", "criticalAbove"],
  ];
  for (const [low, high] of ordered) {
    if (at(low) > at(high)) refuse(`It is under "${low}". Check that the two are not swapped.`, [high]);
  }
  return thresholds;
}

export function resolveLimits(
  limits: Record<string, Given>,
  licence: Licence,
  timing: Timing,
  refuse: Refuse,
  added: readonly UsualLimits[] = [],
): Map<string, Limit> {
  const defaults = defaultsOf(licence);
  for (const [name, levels] of added.flatMap(({ goodPractice }) => Object.entries(goodPractice))) {
    defaults.set(name, Object.fromEntries(Object.entries(levels).map(([key, value]) => [key, [value, PRACTICE]])));
  }
  const rfReadings = [...RF_READINGS, ...added.flatMap(({ onAirOnly }) => onAirOnly)];
  // A station that states its own VSWR limits means those alone.
  if ([limits.vswr?.warnAbove, limits.vswr?.criticalAbove].some((each) => each && each !== OFF))
    defaults.set("vswr", {});
  const resolved = new Map<string, Limit>();
  const givens = new Map(Object.entries(limits));
  for (const name of new Set([...defaults.keys(), ...givens.keys()])) {
    const given = givens.get(name) ?? {};
    const within: Refuse = (message, path) => refuse(message, [name, ...path]);
    const deadband = given.deadband && inReadingUnit(name, given.deadband, licence);
    const zero =
      given.deadband && !isPowerLevel(given.deadband.unit) ? conversionFrom(given.deadband.unit).convert(0) : 0;
    if (typeof deadband === "string") within(deadband, ["deadband"]);
    resolved.set(name, {
      thresholds: resolveLimit(name, given, defaults.get(name) ?? {}, licence, within),
      deadband: typeof deadband === "number" ? Math.abs(deadband - zero) : undefined,
      timing: {
        raiseAfterMs: given.raiseAfter ?? timing.raiseAfterMs,
        clearAfterMs: given.clearAfter ?? timing.clearAfterMs,
      },
      onAirOnly: given.onAirOnly ?? rfReadings.includes(name),
    });
  }
  return resolved;
}
