import type { Config } from "../../config/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";

/** The channels that the config excludes, and those of the transmitters that share the analyzer and the port of any switch. */
export function neighboursOf({ analyzer, channel }: TransmitterConfig, { transmitters }: Config): number[] {
  const sharing = Object.values(transmitters).filter(
    (other) =>
      analyzer?.link !== undefined &&
      other.analyzer?.link === analyzer.link &&
      other.analyzer.settings.port === analyzer.settings.port,
  );
  const channels = new Set([...(analyzer?.settings.excludeChannels ?? []), ...sharing.map((other) => other.channel)]);
  return [...channels].filter((other) => other !== channel).sort((a, b) => a - b);
}
