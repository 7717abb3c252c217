/** The likely cause behind a transmitter's latest sweep, and the usual power that it is compared with. */
import { toDb } from "../base/decibels.js";
import type { Cause } from "../spectrum/assessment.js";
import { causeAt, likelyCause } from "../spectrum/cause.js";
import type { Sweep } from "./sample.js";
import type { Transmitter } from "./transmitter.js";

/** Long, so that power which creeps up over an afternoon still shows as a rise. */
const USUAL_OVER_MS = 24 * 3_600_000;
/** An older reading may be from before the fault. */
const OLDEST_READING_MS = 4000;

interface Usual {
  db: number;
  sinceMs: number;
  atMs: number;
}

const POWER_SOURCES = ["meter", "analyzer"] as const;
type PowerSource = (typeof POWER_SOURCES)[number];

const usualPowers = new WeakMap<Transmitter, Partial<Record<PowerSource, Usual>>>();
const causes = new WeakMap<Sweep, Cause | null>();

function powerDb(source: PowerSource, transmitter: Transmitter, sweep: Sweep): number {
  if (source === "analyzer") return sweep.assessment.channelPowerDb ?? NaN;
  const forward = transmitter.fresh("forward_power", sweep.stamp.monoMs);
  if (!forward || sweep.stamp.monoMs - forward.stamp.monoMs > OLDEST_READING_MS) return NaN;
  return forward.quality === "good" && (forward.unit === "W" || forward.unit === "%") ? toDb(forward.value) : NaN;
}

/** Call with each sweep that shows no fault. The same sweep again adds nothing. */
export function noteUsualPower(transmitter: Transmitter, sweep: Sweep): void {
  const usual = usualPowers.get(transmitter) ?? {};
  const atMs = sweep.stamp.monoMs;
  if (usual.analyzer?.atMs === atMs) return;
  usualPowers.set(transmitter, usual);
  for (const source of POWER_SOURCES) {
    const db = powerDb(source, transmitter, sweep);
    if (!Number.isFinite(db)) continue;
    const mean = (usual[source] ??= { db, sinceMs: atMs, atMs });
    const share = (atMs - mean.atMs) / Math.min(USUAL_OVER_MS, atMs - mean.sinceMs);
    mean.db += Math.min(1, share || 0) * (db - mean.db);
    mean.atMs = atMs;
  }
}

/** Of a failure, or else of the least margin. Worked out once a sweep. */
export function causeOf(transmitter: Transmitter, sweep: Sweep): Cause | null {
  let cause = causes.get(sweep);
  if (cause !== undefined) return cause;
  const { trace, assessment } = sweep;
  const usual = usualPowers.get(transmitter);
  const changesDb = POWER_SOURCES.map((source) => powerDb(source, transmitter, sweep) - (usual?.[source]?.db ?? NaN));
  const options = { ...transmitter.config.analyzer?.settings, powerChangeDb: changesDb.find(Number.isFinite) };
  const band = assessment.verdict === "fail" ? assessment.worst : assessment.worstClear;
  cause = band && causeAt(band, trace, assessment, options);
  causes.set(sweep, cause);
  return cause;
}

/** For the status: null while nothing is wrong. `isThin` says that a margin or trend alarm stands. */
export function presentCause(transmitter: Transmitter, nowMs: number, isThin: boolean): Cause | null {
  const sweep = transmitter.freshSweep(nowMs);
  if (!sweep) return null;
  const { trace, assessment } = sweep;
  return assessment.verdict === "fail" || isThin ? causeOf(transmitter, sweep) : likelyCause(trace, assessment);
}
