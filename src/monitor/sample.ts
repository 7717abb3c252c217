import type { Reading, Trace } from "../../drivers/contract.js";
import type { Assessment } from "../spectrum/assessment.js";
import type { Device } from "./device.js";

/** When, and by what, something was measured. */
export interface Stamp {
  monoMs: number;
  wallMs: number;
  device: Device;
}

export type Sample = Reading & { stamp: Stamp };

export interface Judged {
  trace: Trace;
  assessment: Assessment;
}

export interface Sweep extends Judged {
  stamp: Stamp;
}

export function isFresh({ monoMs, device }: Stamp, nowMs: number): boolean {
  return nowMs - monoMs <= device.staleAfterMs;
}

/** A passive analyzer may never bring a second trace, so time alone runs its delays. */
export function evidenceMsOf(stamp: Stamp, nowMs: number): number {
  return stamp.device.passive ? nowMs : stamp.monoMs;
}
