import { ALARM } from "../../alarms/kinds.js";
import { type AlarmRecord, type Condition, HIDDEN, UNKNOWN } from "../../alarms/types.js";
import { formatDb, formatHz } from "../../base/format.js";
import type { Limit } from "../../config/limits.js";
import type { TransmitterConfig } from "../../config/transmitter.js";
import { MASK_RULE } from "../../rules/masks.js";
import { spanText } from "../../spectrum/advice.js";
import type { Assessment, Band, Cause } from "../../spectrum/assessment.js";
import { allBands, bandsAround, isHidden, isMeasured, worstOf } from "../../spectrum/bands.js";
import { likelyCause } from "../../spectrum/cause.js";
import { unconfirmed } from "../../spectrum/caveats.js";
import { spoilerOf, spoilersOf } from "../../spectrum/reasons.js";
import { shouldersPassToHz } from "../accepted.js";
import { causeOf, noteUsualPower } from "../cause.js";
import { evidenceMsOf, type Sweep } from "../sample.js";
import type { Check } from "./check.js";
import { isPassed } from "./limits.js";

const MARGIN_DEADBAND_DB = 0.3;
/** How much better a once failing band must read, where it has sunk into the analyzer's limit or another station's skirt. */
const RECOVERY_DB = 1;

type Raised = Readonly<AlarmRecord> | undefined;
/** Asked only when a message is written. */
type Why = () => Cause | null;

/** No band fails, and those that pass can be relied on. */
const bandsStand = (assessment: Assessment): boolean =>
  assessment.verdict !== "fail" && !spoilerOf(assessment, "results");

function where({ centreHz, offsetMhz }: Band): string {
  return `${formatHz(centreHz)} (${Math.abs(offsetMhz)} MHz ${offsetMhz < 0 ? "below" : "above"} the channel)`;
}

/** Of the band that the message names, or else of the whole verdict. */
function caveats({ estimate, excludedChannels, reasons }: Assessment, band?: Band): string {
  const mismatch = reasons.find(({ code }) => code === "filter-mismatch");
  const isEstimate = estimate && band?.source !== "direct";
  const excluded = excludedChannels.length ? ` Not judged: channel ${excludedChannels.join(", ")}.` : "";
  return `${isEstimate ? " An estimate, from ahead of the mask filter." : ""}${excluded}${mismatch ? ` ${mismatch.message}` : ""}`;
}

const suggested = (cause: Cause | null): string => (cause ? ` ${cause.message}` : "");

const sidesOf = (bands: readonly Band[]): string[] => [
  ...new Set(bands.map(({ offsetMhz }) => (offsetMhz < 0 ? "lower" : "upper"))),
];

/** A window is gone once its emission is, so it is remembered by the worse of the bands that hold it. */
function marginsAround({ bands }: Assessment, { offsetMhz }: Band): [number, number][] {
  const held = worstOf(bandsAround({ bands }, offsetMhz), () => true);
  return held ? [[held.offsetMhz, held.marginDb]] : [];
}

function standing(assessment: Assessment): string {
  const { marginDb, marginIsLowerBound, worstClear, covered, verdict, mask } = assessment;
  if (verdict !== "pass" || marginDb === null) return `No band is seen to fail; the verdict is ${verdict}.`;
  const measured = worstClear ? `, and by ${formatDb(worstClear.marginDb)} where the analyzer can measure it` : "";
  const margin = marginIsLowerBound ? `at least ${formatDb(marginDb)}${measured}` : formatDb(marginDb);
  return `It passes the ${mask} mask by ${margin}${covered ? `, from ${spanText(covered)}` : ""}.${caveats(assessment)}`;
}

function violation({ assessment }: Sweep, evidenceMs: number, raised: Raised, why: Why): Condition {
  const { verdict, worst, mask } = assessment;
  if (verdict === "fail" && worst) {
    const failing = allBands(assessment).filter((band) => band.state === "fail");
    const message = (): string =>
      `Over the ${mask} mask by ${formatDb(-worst.marginDb)} at ${where(worst)}: ` +
      `${formatDb(worst.attenuationDb)} down where ${MASK_RULE} needs ${formatDb(worst.limitDb)}. ` +
      `${failing.length === 1 ? "One band fails" : `${failing.length} bands fail`}.${caveats(assessment, worst)}${suggested(why())}` +
      unconfirmed(assessment);
    const memo = Object.fromEntries(failing.flatMap((band) => marginsAround(assessment, band)));
    return { state: "active", severity: "critical", evidenceMs, memo, causes: sidesOf(failing), message };
  }
  // An instrument that can never give a pass must still be able to see a violation end.
  const recovered = ([offsetMhz, wasDb]: [string, unknown]): boolean => {
    const isBetter = (band: Band): boolean =>
      band.state === "pass" ||
      ((isHidden(band) || band.doubt === "skirt") && band.marginDb >= Number(wasDb) + RECOVERY_DB);
    const around = bandsAround(assessment, Number(offsetMhz));
    return around.length > 0 && around.every(isBetter);
  };
  const clear = verdict === "pass" || (bandsStand(assessment) && Object.entries(raised?.memo ?? {}).every(recovered));
  return clear ? { state: "normal", evidenceMs, message: () => standing(assessment) } : UNKNOWN;
}

function margin({ assessment }: Sweep, evidenceMs: number, limit: Limit, raised: Raised, why: Why): Condition {
  const band = assessment.worstClear;
  if (!bandsStand(assessment) || (!band && assessment.verdict !== "pass")) return UNKNOWN;
  const deadbandDb = limit.deadband ?? MARGIN_DEADBAND_DB;
  const threshold =
    band &&
    limit.thresholds.find((each) => isPassed({ value: band.marginDb, quality: "good" }, each, deadbandDb, raised));
  if (!threshold) return { state: "normal", evidenceMs, message: () => standing(assessment) };
  const causes = sidesOf(
    allBands(assessment).filter(
      (each) => isMeasured(each) && each.marginDb <= Math.max(threshold.value, band.marginDb),
    ),
  );
  const message = (): string =>
    `Only ${formatDb(band.marginDb)} inside the ${assessment.mask} mask at ${where(band)}. ` +
    `The alarm level is ${formatDb(threshold.value)} (${threshold.basis}).${caveats(assessment, band)}${suggested(why())}`;
  return { state: "active", severity: threshold.severity, evidenceMs, memo: { side: threshold.side }, causes, message };
}

function unverified({ trace, assessment }: Sweep, evidenceMs: number, config: TransmitterConfig): Condition {
  // An empty channel is off_air or sources_disagree, and one fault stays one alarm.
  if (assessment.signal === "absent") return UNKNOWN;
  const decided = assessment.verdict === "pass" || assessment.verdict === "fail";
  if (decided || shouldersPassToHz(assessment, config)) {
    return { state: "normal", evidenceMs, message: () => "The analyzer can judge the mask again." };
  }
  const message = (): string =>
    `The ${assessment.mask} mask cannot be verified. ${assessment.reasons.map((reason) => reason.message).join(" ")}` +
    suggested(likelyCause(trace, assessment));
  // Whoever accepted that some bands are hidden did not accept losing the rest.
  const causes = ["undecided", ...spoilersOf(assessment, "reach").map(({ code }) => code)];
  return { state: "active", severity: "warning", evidenceMs, causes, message };
}

export const checkMask: Check = ({ transmitter, nowMs, quiet, activeAlarm, report }) => {
  const { analyzer, limits, timing } = transmitter.config;
  const marginLimit = limits.get(ALARM.maskMargin.name);
  if (!analyzer || !marginLimit) return;
  const sweep = transmitter.freshSweep(nowMs);
  if (quiet || !sweep) {
    for (const alarm of [ALARM.maskViolation.name, ALARM.maskMargin.name, ALARM.maskUnverified.name])
      report(alarm, quiet ? HIDDEN : UNKNOWN);
    return;
  }
  const evidenceMs = evidenceMsOf(sweep.stamp, nowMs);
  const why: Why = () => causeOf(transmitter, sweep);
  report(ALARM.maskViolation.name, violation(sweep, evidenceMs, activeAlarm(ALARM.maskViolation.name), why));
  const failing = sweep.assessment.verdict === "fail";
  const violated = activeAlarm(ALARM.maskViolation.name) !== undefined;
  // The sweep that confirms a violation should not wait out a long period.
  if (failing && !violated) sweep.stamp.device.hurry(sweep.stamp.monoMs + timing.raiseAfterMs);
  // A failing sweep is UNKNOWN here, so a margin that flickers about zero still ends in this warning.
  const thin =
    failing && violated ? HIDDEN : margin(sweep, evidenceMs, marginLimit, activeAlarm(ALARM.maskMargin.name), why);
  report(ALARM.maskMargin.name, thin, marginLimit.timing);
  if (!failing && thin.state === "normal") noteUsualPower(transmitter, sweep);
  report(ALARM.maskUnverified.name, unverified(sweep, evidenceMs, transmitter.config));
};
