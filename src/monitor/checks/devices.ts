import { ALARM } from "../../alarms/kinds.js";
import { type Condition, HIDDEN, UNKNOWN } from "../../alarms/types.js";
import { formatDuration, listOf } from "../../base/format.js";
import type { Device } from "../device.js";
import type { Sample } from "../sample.js";
import type { Check } from "./check.js";

const ALL_ANSWERING: Condition = { state: "normal", message: () => "Every device is answering." };
const ALL_KNOWN: Condition = { state: "normal", message: () => "Every reading has a value." };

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

/** A meter that answers with "no value" would otherwise switch a limit off without a word. */
export const checkUnknownReadings: Check = ({ transmitter, nowMs, quiet, report }) => {
  const { limits, timing } = transmitter.config;
  const blank: Sample[] = [];
  let otherwise: Condition = ALL_KNOWN;
  for (const sample of transmitter.samples.values()) {
    if (sample.value !== null || !transmitter.isMetered(sample.name)) continue;
    const limit = limits.get(sample.name);
    if (!limit && sample.name !== "reflected_power") continue;
    if (quiet && limit?.onAirOnly !== false) otherwise = HIDDEN;
    else if (transmitter.fresh(sample.name, nowMs)) blank.push(sample);
    else otherwise = UNKNOWN;
  }
  const [first] = blank;
  if (!first) {
    const unheard = transmitter.devices.some((device) => device !== transmitter.analyzer && !device.isFresh(nowMs));
    return report(ALARM.readingUnknown.name, unheard ? UNKNOWN : otherwise);
  }
  const named = (): string[] => blank.map(({ name, text }) => (text ? `${name} (${text.replace(/\.$/, "")})` : name));
  report(
    ALARM.readingUnknown.name,
    {
      state: "active",
      severity: "warning",
      evidenceMs: first.stamp.monoMs,
      message: () => `The meter gives no value for ${listOf(named())}, so its limits are not watched.`,
    },
    { ...timing, raiseAfterMs: Math.max(timing.raiseAfterMs, first.stamp.device.staleAfterMs) },
  );
};
