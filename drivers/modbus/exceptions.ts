import { DeviceError, type DeviceErrorKind } from "../contract.js";
import type { Span } from "./plan.js";

export const BUSY = 6;

/** Exceptions that are about the whole unit, and so end the poll. */
const FAILURES: Record<number, [DeviceErrorKind, string]> = {
  5: ["timeout", "It has put the request off"],
  [BUSY]: ["busy", "It is busy"],
  10: ["refused", "The gateway has no path to it. Check the gateway's unit map"],
  11: ["timeout", "The gateway gets no reply from it. Check its power, wiring and unit number"],
};

const REFUSALS: Record<number, string> = {
  1: "it does not serve that table",
  2: "it has no such address",
  3: "it does not accept a request of that size",
  4: "it failed to read them",
};

export function failureOf(code: number): DeviceError | undefined {
  const failure = FAILURES[code];
  return failure && new DeviceError(failure[0], `${failure[1]} (exception ${code}).`);
}

/** Whether a smaller request might be accepted. */
export const concernsAddresses = (code: number): boolean => code === 2 || code === 3;

export function refusalText({ table, start, size }: Span, code: number): string {
  const where = size > 1 ? `${start} to ${start + size - 1}` : start;
  return `The device refused ${table} ${where}: ${REFUSALS[code] ?? "it gave no known reason"} (exception ${code}).`;
}
