import type { Reading } from "../../drivers/contract.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import type { Judged } from "../spectrum/assessment.js";
import type { Device } from "./device.js";

/** When, and by what, something was measured. */
export interface Stamp {
  monoMs: number;
  wallMs: number;
  device: Device;
}

export type Sample = Reading & { stamp: Stamp };

export interface Sweep extends Judged {
  stamp: Stamp;
}

/** What is known of a transmitter, for the parts that it is itself made of. */
export interface Known {
  readonly config: TransmitterConfig;
  readonly devices: readonly Device[];
  readonly samples: ReadonlyMap<string, Sample>;
  fresh(name: string, nowMs: number): Sample | undefined;
  freshSweep(nowMs: number): Sweep | undefined;
}

export function isFresh({ monoMs, device }: Stamp, nowMs: number): boolean {
  return nowMs - monoMs <= device.staleAfterMs;
}

/** A passive analyzer may never bring a second trace, so time alone runs its delays. */
export function evidenceMsOf(stamp: Stamp, nowMs: number): number {
  return stamp.device.passive ? nowMs : stamp.monoMs;
}
