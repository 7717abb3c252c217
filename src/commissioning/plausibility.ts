/** Whether a reading could be true at all. Wider than any limit: this looks for mistakes in the config, not for faults. */
import type { Reading } from "../../drivers/contract.js";
import { formatValue } from "../base/format.js";
import type { TransmitterConfig } from "../config/transmitter.js";

const [TINY, HUGE] = [1e-15, 1e12];
const MOST_TIMES_LICENSED = 3;
const MOST_WATTS = 200e3;
/** A detector's offset can put zero a little below zero. */
const NEGATIVE_SHARE = 0.01;
const RANGES: Record<string, [least: number, most: number]> = {
  C: [-60, 200],
  "%": [-200, 300],
  V: [-50e3, 50e3],
  A: [-10e3, 10e3],
};

export function absurdity({ name, value, unit }: Reading, { licensedPowerW }: TransmitterConfig): string | undefined {
  if (!value) return undefined;
  const isRf = unit === "W" && (name === "forward_power" || name === "reflected_power");
  if (Math.abs(value) > HUGE) return "far too large";
  if (Math.abs(value) < (isRf ? 1e-9 : TINY)) return "almost, but not quite, zero";
  if (isRf) {
    if (value < -NEGATIVE_SHARE * (licensedPowerW ?? 1)) return "a negative power";
    if (!licensedPowerW) return value > MOST_WATTS ? "too much power for a TV transmitter" : undefined;
    return value > MOST_TIMES_LICENSED * licensedPowerW
      ? `over ${MOST_TIMES_LICENSED} times the licensed power`
      : undefined;
  }
  const [least, most] = (Object.hasOwn(RANGES, unit) ? RANGES[unit] : undefined) ?? [-HUGE, HUGE];
  return value < least || value > most ? `outside ${least} to ${formatValue(most, unit)}` : undefined;
}

/** What is wrong with one of a poll's readings, if anything. */
export function doubtOf(
  reading: Reading,
  poll: readonly Reading[],
  transmitter: TransmitterConfig,
): string | undefined {
  if (reading.value === null) return reading.text ?? "The device gave no value.";
  const forward = poll.find(({ name }) => name === "forward_power");
  const reversed =
    reading.name === "reflected_power" &&
    forward?.value &&
    reading.unit === forward.unit &&
    reading.value > forward.value;
  const absurd = absurdity(reading, transmitter);
  return absurd ? `Looks wrong: ${absurd}.` : reversed ? "Above forward power. Are the two swapped?" : undefined;
}

export function shown({ value, unit, quality }: Reading): string {
  if (value === null) return "unknown";
  const extreme = value !== 0 && (Math.abs(value) > HUGE || Math.abs(value) < 1e-6);
  const bound = { good: "", below: "< ", above: "> " }[quality];
  return bound + (extreme ? `${value.toExponential(2)} ${unit}`.trim() : formatValue(value, unit));
}
