/** A transmitter's keys for the forecast, the harmonic sweeps and the pilot sweep. */
import type { z } from "zod";
import { parseDb, parseDurationMs, parseHz } from "../../drivers/quantities.js";
import * as s from "../../drivers/schema.js";
import { DAY_MS } from "../rules/dates.js";
import { GPS_FILTER_DB, GPS_RULE, needsGpsFilter } from "../rules/gps.js";
import { DEFAULT_HORIZON_DAYS } from "../spectrum/forecast.js";
import type { AnalyzerConfig } from "./analyzer.js";

/** These sweeps take the analyzer from the mask, and may work its attenuator's relays. */
const every = s.scalar(parseDurationMs, "a time of 1min or more, such as 1h", (ms) => ms >= 60_000).default(3_600_000);

function parsePpm(text: string): number | undefined {
  const [, digits = "", unit = ""] = /^±?\s*([\d.]+)\s*(ppm|ppb)$/i.exec(text.trim()) ?? [];
  const value = s.parseNumber(digits);
  return value !== undefined && unit.toLowerCase() === "ppb" ? value / 1000 : value;
}

const gain = s.scalar(parseDb, "a gain from -60 to 60 dB, such as 6 dB", (db) => Math.abs(db) <= 60).optional();

const harmonics = s.section({
  every,
  orders: s
    .list(s.integer(2, 3))
    .default([2, 3])
    .transform((orders) => ([2, 3] as const).filter((order) => orders.includes(order))),
  /** The sample path's gain at the harmonic over its gain in the channel, where no sample response reaches. */
  secondGain: gain,
  thirdGain: gain,
});

const pilot = s.section({
  every,
  offset: s
    .scalar(parseHz, "an offset of up to 100kHz either way, such as 19403 Hz", (hz) => Math.abs(hz) <= 100e3)
    .default(0),
  tolerance: s.scalar(parseHz, "a frequency up to 20kHz, such as 1kHz", (hz) => hz > 0 && hz <= 20e3).default(1000),
  analyzerAccuracy: s.scalar(
    parsePpm,
    "the accuracy of the analyzer's frequency reference, with its ageing, such as 2 ppm",
    (ppm) => ppm > 0 && ppm <= 100,
  ),
});

const forecast = s.section({
  enabled: s.boolean.default(true),
  horizon: s
    .scalar(parseDurationMs, "a time from 3d to 60d", (ms) => ms >= 3 * DAY_MS && ms <= 60 * DAY_MS)
    .default(DEFAULT_HORIZON_DAYS * DAY_MS),
});

export const insightKeys = {
  standard: s.oneOf(["atsc1", "atsc3"]).default("atsc1"),
  forecast: s.optionalSection(forecast),
  // The bare key switches them on.
  harmonics: s.optionalSection(harmonics).optional(),
  gpsFilter: s
    .section({
      rating: s.scalar(parseDb, "the maker's attenuation in the GPS bands, such as 85 dB", (db) => db > 0),
      description: s.text.optional(),
    })
    .optional(),
  pilot: pilot.optional(),
};

export type InsightConfig = z.output<z.ZodObject<typeof insightKeys>>;
export type HarmonicsConfig = z.output<typeof harmonics>;
export type PilotConfig = z.output<typeof pilot>;

export const gainKey = (order: 2 | 3): "secondGain" | "thirdGain" => (order === 2 ? "secondGain" : "thirdGain");

export function* insightWarnings(
  config: InsightConfig & { channel: number; analyzer?: AnalyzerConfig },
): Generator<s.Problem> {
  const { analyzer, channel, gpsFilter } = config;
  for (const key of ["harmonics", "pilot"] as const) {
    if (!config[key] || (analyzer && !analyzer.driver.passive)) continue;
    yield { path: [key], message: "Nothing sweeps this. It needs an analyzer that maskwatch can tune." };
  }
  if (config.pilot && config.standard === "atsc3") {
    const message = "ATSC 3.0 has no pilot, so none is swept. Enter each measurement with `maskwatch frequency`.";
    yield { path: ["pilot"], message };
  }
  if (config.harmonics && analyzer && !analyzer.settings.sampleResponse) {
    for (const key of config.harmonics.orders.map(gainKey)) {
      if (config.harmonics[key] !== undefined) continue;
      const message = `Without "${key}" or analyzer.sampleResponse, that harmonic is shown and never judged.`;
      yield { path: ["harmonics"], message };
    }
  }
  if (gpsFilter && needsGpsFilter(channel) && gpsFilter.rating < GPS_FILTER_DB) {
    const message = `On channel ${channel}, ${GPS_RULE} asks for a filter rated at ${GPS_FILTER_DB} dB or more.`;
    yield { path: ["gpsFilter", "rating"], message };
  }
}
