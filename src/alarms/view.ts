import { isoTime } from "../base/format.js";
import type { AlarmKind } from "./kinds.js";
import type { AlarmView, HoldView } from "./schema.js";
import type { AlarmRecord, Hold } from "./types.js";

export const needsAttention = (alarm: AlarmView): boolean => alarm.state !== "normal";

/** What a view says of its alarm's kind. */
export function kindView({
  label,
  category,
  keepsEvidence = false,
}: AlarmKind): Pick<AlarmView, "label" | "category" | "keepsEvidence"> {
  return { label, category, keepsEvidence };
}

export function holdView({ user, note, sinceMs, untilMs }: Hold): HoldView {
  return { user, note, since: isoTime(sinceMs), until: isoTime(untilMs) };
}

function stateOf(record: AlarmRecord, inMaintenance: boolean): AlarmView["state"] {
  if (record.shelf) return "shelved";
  if (!record.active) return record.needsAcknowledging ? "returned" : "normal";
  if (inMaintenance) return "maintenance";
  return record.needsAcknowledging ? "unacknowledged" : "acknowledged";
}

export function alarmView(record: AlarmRecord, inMaintenance: boolean, frozen: boolean, kind: AlarmKind): AlarmView {
  const { transmitter, alarm, active, severity, message, raisedSeq, acknowledged } = record;
  return {
    transmitter,
    alarm,
    ...kindView(kind),
    active,
    state: stateOf(record, inMaintenance),
    severity,
    message,
    frozen: active && frozen,
    raisedSeq,
    raisedAt: isoTime(record.raisedMs),
    clearedAt: record.clearedMs === null ? null : isoTime(record.clearedMs),
    acknowledged: acknowledged && {
      user: acknowledged.user,
      note: acknowledged.note,
      time: isoTime(acknowledged.atMs),
    },
    shelved: record.shelf && holdView(record.shelf),
  };
}
