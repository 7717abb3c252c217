import type { z } from "zod";
import { parseDb } from "../../base/quantities.js";
import * as s from "../../base/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";
import { GPS_FILTER_DB, GPS_RULE, needsGpsFilter } from "../../rules/gps.js";
import type { ValuesOf } from "../contract.js";
import { everyKey, unsweptWarnings } from "../periodic-sweep.js";

const gain = s.scalar(parseDb, "a gain from -60 to 60 dB, such as 6 dB", (db) => Math.abs(db) <= 60).optional();

const harmonics = s.section({
  every: everyKey,
  orders: s
    .list(s.integer(2, 3))
    .default([2, 3])
    .transform((orders) => ([2, 3] as const).filter((order) => orders.includes(order))),
  /** The sample path's gain at the harmonic over its gain in the channel, where no sample response reaches. */
  secondGain: gain,
  thirdGain: gain,
});

export const keys = {
  // The bare key switches them on.
  harmonics: s.optionalSection(harmonics).optional(),
  gpsFilter: s
    .section({
      rating: s.scalar(parseDb, "the maker's attenuation in the GPS bands, such as 85 dB", (db) => db > 0),
      description: s.text.optional(),
    })
    .optional(),
};

export type HarmonicsConfig = z.output<typeof harmonics>;

export const gainKey = (order: 2 | 3): "secondGain" | "thirdGain" => (order === 2 ? "secondGain" : "thirdGain");

export function* warnings(config: TransmitterConfig & ValuesOf<typeof keys>): Generator<s.Problem> {
  const { analyzer, channel, gpsFilter } = config;
  if (config.harmonics) yield* unsweptWarnings("harmonics", config);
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
