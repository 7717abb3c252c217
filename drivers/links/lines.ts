import type { Clock } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import { textOf } from "../text-values.js";
import type { Parser, Wire } from "./wire.js";

const LONGEST_LINE_BYTES = 4096;
const MOST_LINES = 1000;

export const endsLine = (byte: number | undefined): boolean => byte === 0x0d || byte === 0x0a;

const line: Parser<string> = (received) => {
  const end = received.findIndex(endsLine);
  return end < 0 ? undefined : { value: textOf(received.subarray(0, end)), usedBytes: end + 1 };
};

/** Gives each line to `take`, blank ones too, until it returns something. All of them share the one time limit. */
export async function readLines<T>(
  wire: Wire,
  clock: Clock,
  timeoutMs: number,
  take: (line: string) => T | undefined,
): Promise<T> {
  const untilMs = clock.monoMs() + timeoutMs;
  for (let count = 0; count < MOST_LINES; count++) {
    const limits = { timeoutMs: Math.max(0, untilMs - clock.monoMs()), maxBytes: LONGEST_LINE_BYTES };
    const taken = take(await wire.read(line, limits));
    if (taken !== undefined) return taken;
  }
  throw new DeviceError("garbled", `The device sent ${MOST_LINES} lines, and none was the reply.`);
}
