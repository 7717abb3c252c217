import { ALARM } from "../../alarms/kinds.js";
import { type Condition, UNKNOWN } from "../../alarms/types.js";
import { formatValue, listOf } from "../../base/format.js";
import type { Transmitter } from "../transmitter.js";
import type { Check } from "./check.js";
import { hasReading } from "./limits.js";

/** What could make an empty channel or a silent meter mislead. Each sentence has its leading space. */
function doubts(transmitter: Transmitter, nowMs: number): string {
  const { otherStations = [], excludedChannels = [], signal } = transmitter.freshSweep(nowMs)?.assessment ?? {};
  const strangers = otherStations.map(({ channel }) => channel).filter((other) => !excludedChannels.includes(other));
  const silent = transmitter.devices.filter((device) => device.failuresInRow >= 2).map(({ name }) => name);
  return (
    (signal === "absent" && strangers.length ? ` There is a TV signal on channel ${listOf(strangers)}.` : "") +
    (silent.length ? ` No answer comes from ${listOf(silent)} to confirm it.` : "")
  );
}

export const checkAir: Check = ({ transmitter, nowMs, activeAlarm, report }) => {
  const { air, analyzer } = transmitter;
  const hasMeter = hasReading(transmitter, "forward_power");
  // With no source at all, a stored alarm is left to be retired.
  if (!hasMeter && !analyzer && [ALARM.offAir, ALARM.sourcesDisagree].some(({ name }) => activeAlarm(name))) return;
  if (!("evidenceMs" in air)) {
    // Off the air needs every source to agree, so one that has seen it come back settles that.
    const { backMs } = air;
    const back: Condition = { state: "normal", evidenceMs: backMs, message: () => "It is back on the air." };
    report(ALARM.offAir.name, backMs === undefined ? UNKNOWN : back);
    report(ALARM.sourcesDisagree.name, UNKNOWN);
    return;
  }
  const { evidenceMs, meterOn, analyzerOn } = air;
  const seen = (): string => {
    const forward = transmitter.samples.get("forward_power");
    const said = [
      ...(meterOn === undefined
        ? []
        : [`the meter reads ${formatValue(forward?.value ?? 0, forward?.unit ?? "W")} forward`]),
      ...(analyzerOn === undefined ? [] : [`the analyzer sees ${analyzerOn ? "a" : "no"} signal in the channel`]),
    ];
    return listOf(said, air.state === "disagree" ? "but" : "and");
  };
  const normal: Condition = { state: "normal", evidenceMs, message: () => `Now ${seen()}.` };
  const offAir = (): string =>
    `Off the air: ${seen()}.${doubts(transmitter, nowMs)} If it lasts, notify the FCC within 10 days (47 CFR 74.763(b)).`;
  report(
    ALARM.offAir.name,
    air.state === "off" ? { state: "active", severity: "critical", evidenceMs, message: offAir } : normal,
  );

  // The poll that confirms it should not wait out a long period.
  if (air.state === "off" && !activeAlarm(ALARM.offAir.name)) {
    const { stamp } = (meterOn === undefined ? transmitter.sweep : transmitter.samples.get("forward_power")) ?? {};
    if (stamp && !stamp.device.passive) stamp.device.hurry(stamp.monoMs + transmitter.config.timing.raiseAfterMs);
  }

  if (air.state === "disagree") {
    const suspect = meterOn ? "the analyzer's sample cable and the channel in the config" : "the power sensor";
    const causes = [meterOn ? "analyzer" : "meter"];
    const message = (): string => `Sources disagree: ${seen()}.${doubts(transmitter, nowMs)} Check ${suspect}.`;
    report(ALARM.sourcesDisagree.name, { state: "active", severity: "warning", evidenceMs, causes, message });
  } else {
    // One source cannot settle a disagreement between two.
    const alone = meterOn === undefined || analyzerOn === undefined;
    report(
      ALARM.sourcesDisagree.name,
      alone && analyzer && hasMeter && transmitter.devices.length > 1 ? UNKNOWN : normal,
    );
  }
};
