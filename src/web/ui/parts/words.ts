/** Names and figures as the page shows them. */
import type { AlarmEvent } from "../../../alarms/types.js";
import { formatDb, formatDuration, formatValue, withMinus } from "../../../base/format.js";
import { labelOf } from "../../../base/labels.js";
import type { ReadingStatus, Row, TransmitterStatus } from "../../../monitor/status-schema.js";

export const NO_VALUE = "—";

export const nameOf = ({ callSign, id }: TransmitterStatus): string => callSign ?? id;
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const signed = (text: string): string => (text.startsWith("-") ? withMinus(text) : `+${text}`);

export function marginText(marginDb: number | null, isLowerBound: boolean): string {
  if (marginDb === null || !Number.isFinite(marginDb)) return NO_VALUE;
  return `${isLowerBound ? "≥" : ""}${signed(formatDb(marginDb))}`;
}

/** A live figure keeps its number of digits, so that it does not jump about. */
export function valueText(name: string, value: number, unit: string): string {
  if (name === "vswr") return value.toFixed(value < 10 ? 2 : 0);
  if (!unit) return withMinus(formatValue(value, unit));
  const [figure, ...shownUnit] = formatValue(value, unit).split(" ");
  const size = Math.abs(Number(figure));
  const steady =
    size > 0 && size < 0.1 ? figure : Number(figure).toFixed(size >= 100 ? 0 : size >= 10 || size === 0 ? 1 : 2);
  return withMinus([steady, ...shownUnit].join(" "));
}

export function readingText(
  name: string,
  reading: Pick<ReadingStatus, "value" | "unit" | "quality"> | undefined,
): string {
  if (!reading || reading.value === null) return NO_VALUE;
  const bound = reading.quality === "below" ? "<" : reading.quality === "above" ? ">" : "";
  return bound + valueText(name, reading.value, reading.unit);
}

export function ageText(ms: number): string {
  return ms < 120e3 ? `${Math.max(0, Math.round(ms / 1e3))} s` : formatDuration(ms);
}

/** The flags that the page for a file has a field for. */
const FIELDS = new Map(
  Object.entries({
    "--rbw": "RBW",
    "--channel": "Channel",
    "--noise-floor": "Noise floor",
    "--exclude-channel": "Exclude channels",
    "--sample-rate": "Sample rate",
    "--center": "Centre frequency",
    "--datatype": "Datatype",
    "--trace": "Trace number",
    "--sample-response": "Sample response",
    "--filter-response": "Filter response",
    "--sole-signal": "Only this transmitter reaches the sample",
  }),
);

/** A message that was written for the command line, as the page for a file puts it. */
export const withFields = (message: string): string =>
  message
    .replace(/,? or \w+(\.\w+)? in the config/g, "")
    .replace(/such as --[a-z-]+ /g, "such as ")
    .replace(/--[a-z-]+/g, (flag) => (FIELDS.has(flag) ? `“${FIELDS.get(flag) ?? ""}”` : flag));

/** The same for a transmitter that is being watched, where the page has a button or the config a key. */
export const withoutCommands = (message: string): string =>
  message
    .replace("with `maskwatch frequency`", "with “Record a frequency measurement”, on the transmitter's page")
    .replace(/--[a-z-]+,? or (?=[\w.]+ in the config)/g, "");

/** An alarm's message without its opening, which names the transmitter, for where a title does that. */
export const gistOf = (message: string): string => withoutCommands(message).replace(/^\S+ \(ch \d+, [^()]*\): /, "");

export const rowText = ({ message, stale }: Row): string =>
  (stale ? "Stale. The last result: " : "") + withoutCommands(message);

export const eventLabel = ({ alarm, label }: AlarmEvent): string => label ?? labelOf(alarm);
