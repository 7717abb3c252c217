import type { AlarmRecord, Condition, Timing } from "../../alarms/types.js";
import type { Transmitter } from "../transmitter.js";

export interface CheckContext {
  transmitter: Transmitter;
  nowMs: number;
  /** Off the air, or perhaps so: what follows from that is hidden. */
  quiet: boolean;
  /** The name of the alarm of a reading's limit. */
  limitAlarm: (reading: string) => string;
  activeAlarm: (alarm: string) => Readonly<AlarmRecord> | undefined;
  /** With the transmitter's own delays unless others are given. */
  report: (alarm: string, condition: Condition, timing?: Timing) => void;
}

/** Runs after every poll, and at least once a second. It reports each of its alarms every time, if only as UNKNOWN. */
export type Check = (context: CheckContext) => void;
