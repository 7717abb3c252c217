/** Compares the limits in the config with those that are being judged. A limit must never go unwatched without a word. */
import { ALARM } from "../../alarms/kinds.js";
import { type Condition, HIDDEN, UNKNOWN } from "../../alarms/types.js";
import { listOf } from "../../base/format.js";
import { DERIVED_NEEDS } from "../../config/transmitter.js";
import type { Device } from "../device.js";
import type { Sample } from "../sample.js";
import type { Transmitter } from "../transmitter.js";
import type { Check } from "./check.js";
import { hasReading, isSettledBy } from "./limits.js";

const ALL_KNOWN: Condition = { state: "normal", message: () => "Every reading has a value." };
const POWERS = ["forward_power", "reflected_power"];

interface Gap {
  name: string;
  why: string | undefined;
  /** The slowest of those that it comes from. */
  device: Device;
}

/** The powers, which tell whether it is on the air and matched, every reading that has a limit, and a name to check. */
function watchedNames(transmitter: Transmitter, raisedFor: readonly string[]): string[] {
  const { limits, readings, statedLimits, shortName } = transmitter.config;
  const limited = [...limits].filter(([name, { thresholds }]) => thresholds.length && !POWERS.includes(name));
  const isExpected = (name: string): boolean =>
    readings !== undefined ||
    transmitter.samples.has(name) ||
    (statedLimits.includes(name) && !DERIVED_NEEDS.has(name));
  // A programme that is missing, or a tuner that is busy, has an alarm of its own.
  const isNamed = transmitter.samples.get("program_present")?.value === 1 || raisedFor.includes("short_name");
  const names = [...POWERS, ...limited.map(([name]) => name)];
  if (shortName !== undefined && isNamed && !names.includes("short_name")) names.push("short_name");
  return names.filter((name) => hasReading(transmitter, name) && isExpected(name));
}

const isDerived = (transmitter: Transmitter, name: string): boolean =>
  DERIVED_NEEDS.has(name) && !transmitter.isMetered(name);

/** Every meter, where none has yet given it, or one of the powers that it is worked out from. */
function sourcesOf(transmitter: Transmitter, name: string): Device[] {
  const names = isDerived(transmitter, name) ? POWERS.filter((each) => hasReading(transmitter, each)) : [name];
  const known = names.flatMap((each) => transmitter.samples.get(each)?.stamp.device ?? []);
  const meters = transmitter.devices.filter((device) => device !== transmitter.analyzer);
  return known.length === names.length ? known : meters;
}

function whyUnsettled(sample: Sample | undefined): string | undefined {
  if (!sample?.value) return sample?.text;
  return sample.quality === "good"
    ? `${sample.value} is neither true nor false; give the point "states"`
    : "only a bound";
}

export const checkUnknownReadings: Check = ({ transmitter, nowMs, quiet, activeAlarm, report }) => {
  const { limits, timing } = transmitter.config;
  const gaps: Gap[] = [];
  const { causes = [] } = activeAlarm(ALARM.readingUnknown.name) ?? {};
  let otherwise: Condition = ALL_KNOWN;
  for (const name of watchedNames(transmitter, causes)) {
    const [sample, limit] = [transmitter.fresh(name, nowMs), limits.get(name)];
    if (sample && isSettledBy(sample, limit)) continue;
    const sources = sourcesOf(transmitter, name);
    const [device] = sources.sort((a, b) => b.staleAfterMs - a.staleAfterMs);
    // One fault stays one alarm: what follows from a power that is unknown or in dispute is not named beside it.
    const isExplained = transmitter.air.state === "disagree" || gaps.some((gap) => POWERS.includes(gap.name));
    // A reading that the alarm does not name must not keep it from clearing.
    const unseen = (condition: Condition): void => {
      if (!causes.length || causes.includes(name)) otherwise = condition;
    };
    if (quiet && limit?.onAirOnly !== false) unseen(HIDDEN);
    // A lost meter has its own alarm. A moment's gap on each side of its outage must not add up to a delay.
    else if (sources.some((each) => each.isLost(nowMs))) unseen(HIDDEN);
    else if (!device || sources.some((each) => !each.isFresh(nowMs))) unseen(UNKNOWN);
    else if (!isDerived(transmitter, name)) gaps.push({ name, device, why: whyUnsettled(sample) });
    // It was worked out before the latest powers came, and their pair is awaited.
    else if (!isExplained && sample && sample.stamp.monoMs < (device.lastGood?.monoMs ?? 0)) unseen(UNKNOWN);
    else if (!isExplained) {
      const why = sample ? (sample.text ?? "only a bound") : "it cannot be worked out from the powers as they are read";
      gaps.push({ name, device, why });
    }
  }
  const [slowest] = gaps.map(({ device }) => device).sort((a, b) => b.staleAfterMs - a.staleAfterMs);
  if (!slowest) return report(ALARM.readingUnknown.name, otherwise);
  const named = (): string[] => gaps.map(({ name, why }) => (why ? `${name} (${why.replace(/\.$/, "")})` : name));
  report(
    ALARM.readingUnknown.name,
    {
      state: "active",
      severity: "warning",
      evidenceMs: slowest.lastGood?.monoMs,
      causes: gaps.map(({ name }) => name),
      message: () => `The meter gives no value for ${listOf(named())}, so its limits are not watched.`,
    },
    { ...timing, raiseAfterMs: Math.max(timing.raiseAfterMs, slowest.staleAfterMs) },
  );
};
