/** Figures as they appear in messages. */

/** Up to `digits` significant digits, with no trailing zeros. */
export function figure(value: number, digits = 3): string {
  return Math.abs(value) >= 10 ** digits ? value.toFixed(0) : String(Number(value.toPrecision(digits)));
}

export function formatHz(hz: number): string {
  if (Math.abs(hz) >= 1e6) return `${Number((hz / 1e6).toFixed(3))} MHz`;
  return Math.abs(hz) >= 1e3 ? `${figure(hz / 1e3, 4)} kHz` : `${figure(hz)} Hz`;
}

export function formatDb(db: number): string {
  // A miss of 0.04 dB must not read as a miss of nothing.
  return `${db.toFixed(db !== 0 && Math.abs(db) < 0.1 ? 2 : 1)} dB`;
}

export function formatValue(value: number, unit: string): string {
  if (unit === "W" && Math.abs(value) >= 1000) return `${figure(value / 1000, 4)} kW`;
  return `${figure(value, 4)} ${unit === "C" ? "°C" : unit}`.trim();
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 120e3) return `${figure(ms / 1e3, 2)} s`;
  if (ms < 7200e3) return `${Math.round(ms / 60e3)} min`;
  return ms < 172800e3 ? `${figure(ms / 3600e3, 2)} h` : `${Math.round(ms / 86400e3)} days`;
}

/** "a", "a and b", "a, b and c". */
export function listOf(items: readonly (string | number)[], joiner = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${joiner} ${String(items.at(-1))}`;
}

let lastTime = { wallMs: NaN, text: "" };

export function isoTime(wallMs: number): string {
  // All of a poll's readings share a time, and formatting it is most of the cost of a status.
  if (wallMs !== lastTime.wallMs) lastTime = { wallMs, text: new Date(wallMs).toISOString() };
  return lastTime.text;
}

export const channelsText = (list: readonly number[]): string => `channel${list.length > 1 ? "s" : ""} ${listOf(list)}`;

/** With a true minus sign, which a hyphen is too short to stand for on a page. */
export const withMinus = (text: string): string => text.replace(/^-/, "−");
