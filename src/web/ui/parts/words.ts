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

export function readingText(name: string, reading: ReadingStatus | undefined): string {
  if (!reading || reading.value === null) return NO_VALUE;
  const bound = reading.quality === "below" ? "<" : reading.quality === "above" ? ">" : "";
  return bound + valueText(name, reading.value, reading.unit);
}

export function ageText(ms: number): string {
  return ms < 120e3 ? `${Math.max(0, Math.round(ms / 1e3))} s` : formatDuration(ms);
}

/** An alarm's message without its opening, which names the transmitter, for where a title does that. */
export const gistOf = (message: string): string => message.replace(/^\S+ \(ch \d+, [^()]*\): /, "");

export const rowText = ({ message, stale }: Row): string => (stale ? `Stale. The last result: ${message}` : message);

export const eventLabel = ({ alarm, label }: AlarmEvent): string => label ?? labelOf(alarm);
