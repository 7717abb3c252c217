/** What all the measurements declare, gathered for the config, the API, the metrics and the fleet. */
import type { z } from "zod";
import { AlarmCatalogue } from "../alarms/kinds.js";
import type { Problem } from "../base/schema.js";
import type { AddedMeter, Station, TransmitterConfig } from "../config/transmitter.js";
import type { Row } from "../monitor/status-schema.js";
import type { Measurement } from "./contract.js";
import { MEASUREMENTS } from "./index.js";

function merged<Value>(partOf: (measurement: Measurement) => Readonly<Record<string, Value>>): Record<string, Value> {
  const entries = MEASUREMENTS.flatMap((measurement) => Object.entries(partOf(measurement)));
  const twice = entries.find(([key], i) => entries.findIndex(([other]) => other === key) < i);
  if (twice) throw new Error(`Two measurements declare "${twice[0]}". Rename one.`);
  return Object.fromEntries(entries);
}

export const measurementKeys: z.ZodRawShape = merged(({ keys }) => keys);
export const measurementStatus: z.ZodRawShape = merged(({ status }) => status);
export const measurementMetrics = merged(({ metrics }) => metrics);

/** Every alarm that a site can raise, but for those of its limits and notifiers. */
export const SITE_ALARMS = new AlarmCatalogue(MEASUREMENTS.flatMap(({ alarms }) => alarms));

export function measurementWarnings(config: TransmitterConfig): Problem[] {
  return MEASUREMENTS.flatMap((measurement) => [...(measurement.warnings?.(config) ?? [])]);
}

export function measurementMeters(config: Station & Record<string, unknown>): AddedMeter[] {
  return MEASUREMENTS.flatMap((measurement) => measurement.meter?.(config) ?? []);
}

/** From a status that holds the measurements' keys. */
export function rowsOf(status: Record<string, unknown>): Row[] {
  return MEASUREMENTS.flatMap((measurement) => measurement.rows(status));
}
