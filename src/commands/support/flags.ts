import { InvalidArgumentError } from "commander";
import { parseDb, parseDbPerHz, parseDurationMs, parseHz, parseWatts, parseWhole } from "../../base/quantities.js";
import { isChannel } from "../../rules/channels.js";
import { parseMask } from "../../rules/masks.js";

/** A commander parser that refuses with what is expected. */
export function flag<T>(
  parse: (text: string) => T | undefined,
  expected: string,
  accept: (value: T) => boolean = () => true,
): (text: string) => T {
  return (text) => {
    const value = parse(text);
    if (value === undefined || !accept(value)) throw new InvalidArgumentError(`Give ${expected}.`);
    return value;
  };
}

const parseChannel = (text: string): number | undefined => parseWhole(text.replace(/^\s*(?:channel|ch|rf)\.?/i, ""));
const positive = (value: number): boolean => value > 0;

export const channelFlag = flag(parseChannel, "an RF channel from 2 to 69", isChannel);
export const maskFlag = flag(parseMask, "simple, stringent or full-service");
export const frequencyFlag = flag(parseHz, "a frequency such as 30kHz (a bare number is in Hz)", positive);
export const levelFlag = flag(parseDb, "a level in dB or dBm, such as -110");
export const phaseNoiseFlag = flag(
  parseDbPerHz,
  "a figure from -180 to -70, such as -115",
  (db) => db >= -180 && db <= -70,
);
export const powerFlag = flag(parseWatts, "a power such as 500W or 15kW", positive);
export const durationFlag = flag(parseDurationMs, "a time with its unit, such as 30s, 10min or 2h", positive);
export const countFlag = flag(parseWhole, "a whole number from 1 up", positive);
export const portFlag = flag(parseWhole, "a port from 0 to 65535", (port) => port <= 65535);

/** For a flag that may be given more than once. */
export function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
