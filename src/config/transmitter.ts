import type { z } from "zod";
import { Scaler, type Scaling, unitOf } from "../../drivers/scaling.js";
import { fromDb } from "../base/decibels.js";
import { parseQuantity } from "../base/quantities.js";
import * as s from "../base/schema.js";
import { suggestion } from "../base/spelling.js";
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { MASKS } from "../rules/masks.js";
import { covers } from "../spectrum/response.js";
import { analyzerSchema, channel } from "./analyzer.js";
import { type MeterConfig, meterSchema } from "./device.js";
import {
  amount,
  convertedLimit,
  doubtsOf,
  inReadingUnit,
  limitSchema,
  refuseMixedUnits,
  resolveLimits,
  type UsualLimits,
} from "./limits.js";
import { stationKeys } from "./station.js";

const OFF_AIR_SHARE = 0.02;
const OFF_AIR_UNLICENSED_W = 0.1;
const DIPOLE_DBI = 2.15;

function parseEfficiency(text: string): number | undefined {
  const { value = NaN, unit = "?" } = parseQuantity(text) ?? {};
  if (/^db$/i.test(unit)) return fromDb(-Math.abs(value));
  return unit === "%" ? value / 100 : unit === "" ? value : undefined;
}

function parseGain(text: string): number | undefined {
  const { value = NaN, unit = "?" } = parseQuantity(text) ?? {};
  if (/^dbd?$/i.test(unit)) return fromDb(value);
  if (/^dbi$/i.test(unit)) return fromDb(value - DIPOLE_DBI);
  return unit === "" || unit === "x" ? value : undefined;
}

const keys = s.section({
  callSign: s.text.optional(),
  channel,
  mask: s.oneOf(MASKS),
  licensedPower: s.powerW.optional(),
  licensedErp: s.powerW.optional(),
  lineEfficiency: s
    .scalar(parseEfficiency, "a share such as 85% or 0.85, or a loss such as 0.7 dB", (v) => v > 0 && v <= 1)
    .default(1),
  antennaGain: s.scalar(parseGain, "a gain such as 12 dBd or 14.1 dBi, or a bare power ratio", (v) => v > 0).optional(),
  ...stationKeys,
  offAirBelow: amount.optional(),
  meters: s.named(meterSchema),
  analyzer: analyzerSchema.optional(),
  limits: s.named(limitSchema),
  alarms: s.optionalSection(s.section({ raiseAfter: s.delayMs.default(5000), clearAfter: s.delayMs.default(30_000) })),
});

/** The readings that the meters give, or undefined where a driver cannot say. */
function readingsOf(meters: Record<string, MeterConfig>, context: z.RefinementCtx): string[] | undefined {
  const owners = new Map<string, string>();
  for (const [meter, { driver, options }] of Object.entries(meters)) {
    if (meter === "analyzer") s.refuse(context, "That name is the analyzer's. Choose another.", ["meters", meter]);
    for (const reading of driver.readings?.(options) ?? []) {
      const owner = owners.get(reading);
      if (owner) s.refuse(context, `Meter ${owner} also gives "${reading}". Rename one of them.`, ["meters", meter]);
      owners.set(reading, meter);
    }
  }
  return Object.values(meters).every(({ driver }) => "readings" in driver) ? [...owners.keys()] : undefined;
}

/** Every reading, worked-out ones too. A limit on any other would be an alarm that can never be raised. */
function checkedReadings(given: Station, context: z.RefinementCtx): string[] | undefined {
  const known = readingsOf(given.meters, context);
  if (!known) return undefined;
  const forward = known.includes("forward_power");
  if (forward && known.includes("reflected_power")) known.push("vswr", "return_loss");
  if (forward && given.antennaGain) known.push("erp");
  const hasErp = given.antennaGain ?? (given.licensedErp && given.licensedPower);
  if (forward && hasErp && given.haat !== undefined) known.push("contour_distance");
  if (given.analyzer) known.push("mask_margin");
  for (const name of Object.keys(given.limits)) {
    // Copied limits on derived readings are common and harmless, so those only get a warning.
    if (known.includes(name) || DERIVED_NEEDS.has(name)) continue;
    s.refuse(context, `No meter gives a reading of this name. ${suggestion(name, known)}`, ["limits", name]);
  }
  return known;
}

/** What each worked-out reading needs. */
export const DERIVED_NEEDS = new Map([
  ["vswr", "the points forward_power and reflected_power"],
  ["return_loss", "the points forward_power and reflected_power"],
  ["erp", 'the point forward_power and "antennaGain"'],
  ["contour_distance", 'the point forward_power, "haat" and "antennaGain"'],
  ["mask_margin", "an analyzer"],
]);

const DERIVED_UNITS = new Map(Object.entries({ contour_distance: "km", return_loss: "dB", mask_margin: "dB" }));

/** A transmitter's keys as they were given. */
export type Station = z.output<typeof keys>;

/** A meter that a feature adds, under the name of its own key. */
export interface AddedMeter extends UsualLimits {
  name: string;
  device: MeterConfig;
}

function resolved(station: Station, context: z.RefinementCtx, added: readonly AddedMeter[]) {
  const given = { ...station, meters: { ...station.meters } };
  for (const { name, device } of added) {
    if (name in given.meters) s.refuse(context, `That name is taken by "${name}". Choose another.`, ["meters", name]);
    given.meters[name] = device;
  }
  const response = given.analyzer?.settings.beforeFilter?.response;
  if (response && !covers(response, lowerEdgeHz(given.channel), upperEdgeHz(given.channel), 0)) {
    const message = "It does not cover the channel. Use a response that runs 7 MHz or more past each edge.";
    s.refuse(context, message, ["analyzer", "beforeFilter", "response"]);
  }
  const { licensedPower, licensedErp, offAirBelow, alarms, limits, ...rest } = given;
  const licence = { channel: given.channel, powerW: licensedPower, erpW: licensedErp };
  const timing = { raiseAfterMs: alarms.raiseAfter, clearAfterMs: alarms.clearAfter };
  const offAirW = offAirBelow && inReadingUnit("forward_power", offAirBelow, licence);
  if (typeof offAirW === "string") return s.refuse(context, offAirW, ["offAirBelow"]);
  const refuseLimit = (message: string, path: string[]): void => s.refuse(context, message, ["limits", ...path]);
  const points = new Map(
    Object.values(given.meters).flatMap(({ options }) =>
      Object.entries((options.points ?? {}) as Record<string, Scaling>),
    ),
  );
  const converted = { ...limits };
  const unfitLimits: { name: string; key: string; unit: string }[] = [];
  const doubtfulLimits: s.Problem[] = [];
  for (const [name, stated] of Object.entries(limits)) {
    const point = points.get(name);
    if (point) refuseMixedUnits(name, stated, point, refuseLimit);
    for (const [key, message] of point ? doubtsOf(name, stated, unitOf(name, point), licence) : []) {
      doubtfulLimits.push({ path: ["limits", name, key], message });
    }
    const unit = point ? new Scaler(name, point).unit : (DERIVED_UNITS.get(name) ?? "");
    const { limit, unfit } = convertedLimit(name, stated, unit);
    converted[name] = limit;
    unfitLimits.push(...unfit.map((key) => ({ name, key, unit })));
  }
  // With the spread first, V8 gives each transmitter a shape of its own, which slows every check.
  return {
    timing,
    ...rest,
    licensedPowerW: licensedPower,
    licensedErpW: licensedErp,
    offAirBelowW: offAirW ?? (licensedPower ? licensedPower * OFF_AIR_SHARE : OFF_AIR_UNLICENSED_W),
    readings: checkedReadings(given, context),
    limits: resolveLimits(converted, licence, timing, refuseLimit, added),
    statedLimits: Object.keys(limits),
    unfitLimits,
    doubtfulLimits,
  };
}

export type TransmitterConfig = ReturnType<typeof resolved>;

/** `more` are the keys that features add to a transmitter. Their values are passed on as they are. */
export function transmitterSchema(
  more: z.ZodRawShape = {},
  metersOf: (station: Station) => AddedMeter[] = () => [],
): z.ZodType<TransmitterConfig> {
  return (keys.extend(more) as typeof keys).transform((station, context) =>
    resolved(station, context, metersOf(station)),
  );
}
