import { ALARM } from "../../alarms/kinds.js";
import { type Condition, UNKNOWN } from "../../alarms/types.js";
import { formatDuration } from "../../base/format.js";
import type { Device } from "../device.js";
import type { Check } from "./check.js";

const ALL_ANSWERING: Condition = { state: "normal", message: () => "Every device is answering." };
const NONE_LOST: Condition = { state: "normal", message: () => "No device is lost." };

function describe(device: Device, nowMs: number): string {
  const since = device.lastGood
    ? `last answered ${formatDuration(nowMs - device.lastGood.monoMs)} ago`
    : "has not answered since maskwatch started";
  const why = device.failuresInRow && device.lastError ? `: ${device.lastError.message}` : ".";
  return `${device.name} ${since}${why}`;
}

export const checkDevices: Check = ({ transmitter: { devices }, nowMs, activeAlarm, report }) => {
  if (devices.every((device) => device.isFresh(nowMs))) return report(ALARM.deviceLost.name, ALL_ANSWERING);
  // After a restart, devices are found lost one by one, which must not pass for a recovery and a new loss.
  const before = activeAlarm(ALARM.deviceLost.name)?.causes ?? [];
  const lost = devices.filter((device) => device.isLost(nowMs) || (!device.lastGood && before.includes(device.name)));
  const isPending = lost.some((device) => !device.isLost(nowMs)) && lost.every(({ name }) => before.includes(name));
  // Another device may be long in giving its first answer, as a folder is.
  const isOver = before.length > 0 && devices.every((device) => device.isFresh(nowMs) || !before.includes(device.name));
  if (!lost.length && isOver) return report(ALARM.deviceLost.name, NONE_LOST);
  if (!lost.length || isPending) return report(ALARM.deviceLost.name, UNKNOWN);
  const all = lost.length === devices.length;
  report(ALARM.deviceLost.name, {
    state: "active",
    severity: all ? "critical" : "warning",
    causes: lost.map((device) => device.name),
    message: () =>
      `${all ? "Nothing is watching this transmitter" : "A device is lost, and what it measures is not watched"}. ` +
      lost.map((device) => describe(device, nowMs)).join(" "),
  });
};
