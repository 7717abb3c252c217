import { formatTsid } from "../../../drivers/transport-stream/readings.js";
import { ALARM } from "../../alarms/kinds.js";
import { type Condition, HIDDEN, type Severity, UNKNOWN } from "../../alarms/types.js";
import {
  carriesName,
  hasEnoughLines,
  IDENTITY_RULE,
  LEAST_LINES,
  PROGRAMME_RULE,
  TRANSLATOR_INPUT_RULE,
} from "../../rules/programme.js";
import type { Sample } from "../sample.js";
import type { Transmitter } from "../transmitter.js";
import type { Check, CheckContext } from "./check.js";

/** When each transmitter was last seen to be off the air. */
const lastOffMs = new WeakMap<Transmitter, number>();

export const checkProgramme: Check = (context) => {
  const { transmitter, nowMs, quiet, activeAlarm, report } = context;
  const { config, air } = transmitter;
  if (config.readings?.includes("program_present") === false) return;
  if (air.state === "off") lastOffMs.set(transmitter, nowMs);
  const present = transmitter.fresh("program_present", nowMs);

  const settle = (alarm: string, judge: (context: CheckContext, present: Sample) => Condition): void => {
    if (quiet) return report(alarm, HIDDEN);
    const startedMs = present?.stamp.device.lastGood?.startedMs ?? NaN;
    // A sample from while it was off the air says nothing of the programme now.
    if (!present || present.value === null || startedMs < (lastOffMs.get(transmitter) ?? -Infinity)) {
      return report(alarm, UNKNOWN);
    }
    const condition = judge(context, present);
    if (condition.state !== "active" || activeAlarm(alarm)) return report(alarm, condition);
    // The raise delay needs a second sample, which should not wait a whole period.
    present.stamp.device.hurry(present.stamp.monoMs + Math.max(config.timing.raiseAfterMs, 1000));
    // RF that was last seen before the sample may have gone since, and that would be off_air's to report.
    if (air.state !== "on" || air.evidenceMs >= startedMs) return report(alarm, condition);
    const source = air.meterOn ? transmitter.samples.get("forward_power")?.stamp.device : transmitter.analyzer;
    source?.hurry(present.stamp.monoMs);
    report(alarm, UNKNOWN);
  };
  settle(ALARM.noProgram.name, programme);
  if (config.tsid !== undefined || config.shortName !== undefined) settle(ALARM.wrongIdentity.name, identity);
};

function active(severity: Severity, { stamp }: Sample, message: string, causes?: string[]): Condition {
  return { state: "active", severity, evidenceMs: stamp.monoMs, causes, message: () => message };
}

function normal({ stamp }: Sample, message: string): Condition {
  return { state: "normal", evidenceMs: stamp.monoMs, message: () => message };
}

function programme({ transmitter, nowMs, activeAlarm }: CheckContext, present: Sample): Condition {
  if (present.value === 0) {
    const isUp = transmitter.air.state === "on";
    return active(
      "critical",
      present,
      `${isUp ? "RF is up, but there" : "There"} is nothing to watch${present.text ? `: ${present.text}` : ""}. ` +
        `Check the ${isUp ? "" : "transmitter, the "}encoder and its input ` +
        `(${PROGRAMME_RULE}; for a translator, ${TRANSLATOR_INPUT_RULE}).`,
    );
  }
  const height = transmitter.fresh("video_height", nowMs);
  const picture = height?.text ?? `${height?.value ?? "?"} lines`;
  if (height?.value && hasEnoughLines(height.value)) return normal(present, `A programme is on the air: ${picture}.`);
  if (height?.quality === "good") {
    const need = `${PROGRAMME_RULE} needs ${LEAST_LINES}i or better`;
    return active("warning", present, `The best free programme is ${picture}, where ${need}.`);
  }
  // Video of unknown size ends an outage, but not a complaint about its size.
  return activeAlarm(ALARM.noProgram.name)?.severity === "warning"
    ? UNKNOWN
    : normal(present, "A programme is on the air.");
}

function identity({ transmitter, nowMs }: CheckContext, present: Sample): Condition {
  const { tsid, shortName } = transmitter.config;
  const [inPat, inVct] = ["tsid", "vct_tsid"].map((name) => transmitter.fresh(name, nowMs)?.value ?? undefined);
  const names = transmitter.fresh("short_name", nowMs);
  const faults = new Map<string, string>();
  if (tsid !== undefined) {
    const isWrongInPat = inPat !== undefined && inPat !== tsid;
    const [where, seen = tsid] = isWrongInPat ? ["", inPat] : [" in the virtual channel table", inVct];
    if (seen !== tsid) faults.set(`tsid ${seen}`, `the TSID${where} is ${formatTsid(seen)}, not ${formatTsid(tsid)}`);
  }
  if (shortName !== undefined && names?.value === 0) {
    faults.set(
      "no name",
      `no virtual channel is listed, so none is named "${shortName}" (or the URL picks out one programme)`,
    );
  } else if (shortName !== undefined && names?.value && !carriesName(names.text?.split(", ") ?? [], shortName)) {
    faults.set("name", `the short name${names.value > 1 ? "s are" : " is"} "${names.text ?? ""}", not "${shortName}"`);
  }
  if (faults.size) {
    const message = `Wrong identity: ${[...faults.values()].join("; ")}. Check the input and the PSIP settings (${IDENTITY_RULE}).`;
    return active("warning", present, message, [...faults.keys()]);
  }
  const isSeen = inPat !== undefined && names?.quality === "good";
  return isSeen ? normal(present, "The station's identity is as configured.") : UNKNOWN;
}
