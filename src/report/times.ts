/** Times and durations in a report. No duration is rounded to all or to none, since a second of failure must show. */

const two = (value: number): string => String(value).padStart(2, "0");

/** As hours, minutes and seconds: "743:59:58". */
export function clockTime(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole ? `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}` : "–";
}

/** As in "3 h 30 min". */
export function spelledTime(seconds: number): string {
  const whole = `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min ${seconds % 60} s`;
  return whole.replace(/^0 h (0 min )?/, "").replace(/( 0 min)? 0 s$/, "");
}

export function share(seconds: number, ofSeconds: number): string {
  if (seconds <= 0) return "0 %";
  if (seconds >= ofSeconds) return "100 %";
  const percent = (100 * seconds) / ofSeconds;
  return percent < 0.01 ? "< 0.01 %" : `${Math.min(percent, 99.99).toFixed(2)} %`;
}

export { timeWriter } from "../base/zoned-time.js";
