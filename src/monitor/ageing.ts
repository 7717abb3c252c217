import type { AlarmView } from "../alarms/schema.js";
import type { TransmitterStatus } from "./status-schema.js";

export const frozen = (alarm: AlarmView): AlarmView => ({ ...alarm, frozen: alarm.active });

/**
 * A status as it stands `elapsedMs` after it was sent. With its source lost, every measurement in it becomes
 * unknown, so that no view can draw an old pass as a present one. Alarms stay: unknown clears nothing.
 */
export function aged(status: TransmitterStatus, elapsedMs: number, lost: boolean): TransmitterStatus {
  const { sweep } = status;
  const readings = Object.entries(status.readings).map(([name, reading]) => {
    const older = { ...reading, ageMs: reading.ageMs + elapsedMs };
    return [name, lost ? { ...older, value: null, text: undefined, quality: "stale" as const } : older] as const;
  });
  return {
    ...status,
    readings: Object.fromEntries(readings),
    sweep: sweep && { ...sweep, ageMs: sweep.ageMs + elapsedMs, stale: sweep.stale || lost },
    ...(lost && {
      air: "unknown",
      verdict: null,
      marginDb: null,
      alarms: status.alarms.map(frozen),
      rows: status.rows?.map((row) => ({ ...row, stale: true })),
    }),
  };
}
