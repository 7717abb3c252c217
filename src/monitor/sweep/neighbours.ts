import type { Config } from "../../config/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";

/** The channels that the config excludes, and those of the transmitters that share the analyzer. */
export function neighboursOf({ analyzer, channel }: TransmitterConfig, { transmitters }: Config): number[] {
  const sharing = Object.values(transmitters).filter(
    (other) => analyzer?.link !== undefined && other.analyzer?.link === analyzer.link,
  );
  const channels = new Set([...(analyzer?.settings.excludeChannels ?? []), ...sharing.map((other) => other.channel)]);
  return [...channels].filter((other) => other !== channel).sort((a, b) => a - b);
}
