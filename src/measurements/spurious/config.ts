import type { z } from "zod";
import type { Span } from "../../../drivers/sweeps.js";
import { formatHz } from "../../base/format.js";
import { parseDurationMs, parseHz } from "../../base/quantities.js";
import * as s from "../../base/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";
import { lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";
import { covers } from "../../spectrum/response.js";
import type { ValuesOf } from "../contract.js";
import { unsweptWarnings } from "../periodic-sweep.js";

const EACH_SIDE_HZ = 100e6;
/** Nearer to zero, an analyzer shows its own oscillator. */
const LOWEST_HZ = 10e6;
const HIGHEST_HZ = 3e9;

const end = s
  .scalar(
    parseHz,
    "a frequency from 10MHz to 3GHz, such as 450MHz (a bare number is in Hz)",
    (hz) => hz >= LOWEST_HZ && hz <= HIGHEST_HZ,
  )
  .optional();

const spurious = s
  .section({
    every: s.scalar(parseDurationMs, "a time of 1s or more, such as 1h", (ms) => ms >= 1000).default(3_600_000),
    from: end,
    to: end,
  })
  .transform((section, context) =>
    (section.from ?? 0) < (section.to ?? Infinity) ? section : s.refuse(context, 'This must be above "from".', ["to"]),
  );

// The bare key switches it on.
export const keys = { spurious: s.optionalSection(spurious).optional() };

export type SpuriousConfig = z.output<typeof spurious>;

/** An end that is not given lies 100 MHz past the channel, or past the other end where that is further out. */
export function rangeOf({ from, to }: SpuriousConfig, channel: number): Span {
  return {
    startHz: from ?? Math.max(LOWEST_HZ, Math.min(lowerEdgeHz(channel), to ?? Infinity) - EACH_SIDE_HZ),
    stopHz: to ?? Math.max(upperEdgeHz(channel), from ?? 0) + EACH_SIDE_HZ,
  };
}

export function* warnings(config: TransmitterConfig & ValuesOf<typeof keys>): Generator<s.Problem> {
  if (!config.spurious) return;
  yield* unsweptWarnings("spurious", config);
  const { startHz, stopHz } = rangeOf(config.spurious, config.channel);
  for (const key of ["sampleResponse", "filterResponse"] as const) {
    const response = config.analyzer?.settings[key];
    if (!response || covers(response, startHz, stopHz, 0)) continue;
    const message =
      `analyzer.${key} does not cover ${formatHz(startHz)} to ${formatHz(stopHz)}, and nothing outside it is judged. ` +
      'Measure it more widely, or narrow "from" and "to".';
    yield { path: ["spurious"], message };
  }
}
