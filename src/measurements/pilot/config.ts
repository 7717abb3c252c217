import type { z } from "zod";
import { parseHz } from "../../base/quantities.js";
import * as s from "../../base/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";
import type { ValuesOf } from "../contract.js";
import { everyKey, unsweptWarnings } from "../periodic-sweep.js";

function parsePpm(text: string): number | undefined {
  const [, digits = "", unit = ""] = /^±?\s*([\d.]+)\s*(ppm|ppb)$/i.exec(text.trim()) ?? [];
  const value = s.parseNumber(digits);
  return value !== undefined && unit.toLowerCase() === "ppb" ? value / 1000 : value;
}

const pilot = s.section({
  every: everyKey,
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

export const keys = { pilot: pilot.optional() };

export type PilotConfig = z.output<typeof pilot>;

export function* warnings(config: TransmitterConfig & ValuesOf<typeof keys>): Generator<s.Problem> {
  if (config.pilot) yield* unsweptWarnings("pilot", config);
  if (config.pilot && config.standard === "atsc3") {
    const message = "ATSC 3.0 has no pilot, so none is swept. Enter each measurement with `maskwatch frequency`.";
    yield { path: ["pilot"], message };
  }
}
