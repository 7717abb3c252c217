import { ALARM } from "../../alarms/kinds.js";
import { type AlarmRecord, type Condition, HIDDEN, UNKNOWN } from "../../alarms/types.js";
import { figure, formatValue } from "../../base/format.js";
import { labelOf } from "../../base/labels.js";
import type { Limit, Threshold } from "../../config/limits.js";
import { ERP_RULE } from "../../rules/power.js";
import { contourLoss } from "../coverage.js";
import { MOST_VSWR } from "../derived.js";
import type { Sample } from "../sample.js";
import type { Transmitter } from "../transmitter.js";
import type { Check, CheckContext } from "./check.js";

const DEADBAND_SHARE = 0.02;
/** Of the gap between a low and a high limit, so that a narrow window can still be come back into. */
const DEADBAND_WINDOW_SHARE = 0.1;

type Known = Sample & { value: number };
type Raised = Readonly<AlarmRecord> | undefined;

function stated({ name, value, unit, quality }: Known): string {
  return `${labelOf(name)} is ${{ good: "", below: "under ", above: "over " }[quality]}${formatValue(value, unit)}`;
}

function breach(exact: Known, { side, severity, value, basis }: Threshold): string {
  // Three digits, unless it takes more to tell the reading from the limit.
  const rounded = Number(figure(exact.value));
  const sample = (rounded - value) * (exact.value - value) > 0 ? { ...exact, value: rounded } : exact;
  if (side === "at") return `${stated(sample)}, which is an alarm state (${basis}).`;
  const limit = `the ${severity} limit of ${formatValue(value, sample.unit)} (${basis})`;
  const past = side === "above" ? sample.value - value : value - sample.value;
  if (past <= 0) return `${stated(sample)}, not yet clear of ${limit}.`;
  // No more digits than the reading is shown with.
  const shown = Math.abs(Number(figure(sample.value, 4)) - Number(figure(value, 4))) || past;
  return `${stated(sample)}, ${formatValue(shown, sample.unit)} ${side === "above" ? "over" : "under"} ${limit}.`;
}

/** Some devices send 255 for true, and SNMP sends 2 for false. A code that may mean the alarm's state is not taken for health. */
function isAt(value: number, threshold: Threshold): boolean | undefined {
  if (value === threshold.value) return true;
  const mayMeanIt = threshold.value ? value !== 0 && value !== 2 : value === 2;
  return threshold.isTruth && mayMeanIt ? undefined : false;
}

/** Is the threshold passed? An alarm that it holds must come back by the deadband. Undefined: a bound cannot tell. */
export function isPassed(
  { value, quality }: Pick<Known, "value" | "quality">,
  threshold: Threshold,
  deadband: number,
  raised: Raised,
): boolean | undefined {
  if (threshold.side === "at") return quality === "good" ? isAt(value, threshold) : undefined;
  const holding =
    raised?.memo.side === threshold.side && (raised.severity === "critical" || threshold.severity === "warning");
  const past =
    (threshold.side === "above" ? value - threshold.value : threshold.value - value) + (holding ? deadband : 0);
  if (quality === "good") return past > 0;
  if (quality === threshold.side) return past >= 0 || undefined;
  return past <= 0 ? false : undefined;
}

function usualDeadband({ name, unit }: Known, { thresholds }: Limit, { side, value }: Threshold): number {
  // A status word moves in whole steps, and a frequency by far less than a share of itself: neither would ever clear.
  if ((!unit && name !== "vswr") || unit.endsWith("Hz")) return 0;
  let deadband = Math.abs(value) * DEADBAND_SHARE;
  for (const other of thresholds) {
    if (other.side !== side) deadband = Math.min(deadband, Math.abs(other.value - value) * DEADBAND_WINDOW_SHARE);
  }
  return deadband;
}

function judgeLimit(sample: Known, limit: Limit, raised: Raised, lost: () => string): Condition {
  const evidenceMs = sample.stamp.monoMs;
  if (sample.name === "vswr" && sample.value >= MOST_VSWR) {
    const message = (): string =>
      "VSWR is off the scale: as much power is reflected as is sent. Check the antenna, the line and the sensor.";
    return { state: "active", severity: "critical", evidenceMs, causes: ["above"], memo: { side: "above" }, message };
  }
  let doubtful = false;
  for (const threshold of limit.thresholds) {
    const passed = isPassed(sample, threshold, limit.deadband ?? usualDeadband(sample, limit, threshold), raised);
    if (passed === undefined) doubtful = true;
    if (!passed) continue;
    // A bound that cannot rule the critical limit out must not lower the alarm.
    if (doubtful && raised?.severity === "critical") return UNKNOWN;
    const { severity, side, basis } = threshold;
    const isLowPower = side === "below" && (sample.name === "forward_power" || sample.name === "erp");
    const advice = sample.advice ? ` ${sample.advice}` : "";
    const message = (): string => breach(sample, threshold) + (isLowPower ? lost() : "") + advice;
    return { state: "active", severity, evidenceMs, causes: [side], memo: { side, basis }, message };
  }
  return doubtful ? UNKNOWN : { state: "normal", evidenceMs, message: () => `${stated(sample)}.` };
}

/** Does the sample say which side of its limit the reading is on? A bound may not. */
export function isSettledBy(sample: Sample, limit: Limit | undefined): boolean {
  if (sample.value === null) return false;
  if (!limit || (sample.quality === "good" && !limit.thresholds.some(({ isTruth }) => isTruth))) return true;
  return judgeLimit(sample, limit, undefined, String).state !== "unknown";
}

/** May a meter give it, or what it is worked out from? The mask's margin is the mask check's, unless a point has its name. */
export function hasReading(transmitter: Transmitter, name: string): boolean {
  const { readings, statedLimits } = transmitter.config;
  if (name === ALARM.maskMargin.name) return transmitter.isMetered(name) && statedLimits.includes(name);
  return readings?.includes(name) !== false;
}

/**
 * ERP is forward power times a constant, so the two past their limits are one fault. The graver speaks for both, and
 * the other waits as UNKNOWN, which keeps its delay running. One already raised goes on, so that it can clear.
 */
function mergePowers(conditions: Map<string, Condition>, { transmitter, activeAlarm }: CheckContext): void {
  const [forward, erp] = [conditions.get("forward_power"), conditions.get("erp")];
  if (forward?.state !== "active" || erp?.state !== "active") return;
  if (forward.memo?.side !== erp.memo?.side || transmitter.isMetered("erp")) return;
  const rank = (name: string, { severity, memo }: typeof erp): number =>
    4 * Number(severity === "critical") +
    2 * Number(memo?.basis === ERP_RULE) +
    Number(activeAlarm(name) !== undefined);
  const [graver, lesser] =
    rank("erp", erp) > rank("forward_power", forward) ? ["erp", "forward_power"] : ["forward_power", "erp"];
  const delayMs = (name: string): number => transmitter.config.limits.get(name)?.timing.raiseAfterMs ?? 0;
  const speaks = activeAlarm(graver) ? !activeAlarm(graver)?.shelf : delayMs(graver) <= delayMs(lesser);
  if (speaks && !activeAlarm(lesser)) conditions.set(lesser, UNKNOWN);
}

export const checkLimits: Check = (context) => {
  const { transmitter, nowMs, quiet, limitAlarm, activeAlarm, report } = context;
  const { limits } = transmitter.config;
  const lost = (): string => contourLoss(transmitter, nowMs);
  // An analyzer that keeps losing the signal must not keep restarting the delays of a meter that has it.
  const isHidden = quiet && !transmitter.air.meterOn;
  const conditions = new Map<string, Condition>();
  for (const [name, limit] of limits) {
    // With no such reading at all, a stored alarm is left to be retired.
    if (!hasReading(transmitter, name)) continue;
    const sample = transmitter.fresh(name, nowMs);
    if (isHidden && limit.onAirOnly) conditions.set(name, HIDDEN);
    else if (!sample || sample.value === null) conditions.set(name, UNKNOWN);
    else conditions.set(name, judgeLimit(sample, limit, activeAlarm(limitAlarm(name)), lost));
  }
  mergePowers(conditions, context);
  for (const [name, condition] of conditions) report(limitAlarm(name), condition, limits.get(name)?.timing);
};
