/** Whether a failing sweep is the transmitter's fault. Pure: it asks for each further sweep, and is handed it. */
import type { Trace } from "../../../drivers/contract.js";
import { fromDb } from "../../base/decibels.js";
import type { Assessment, Band, Judged, JudgeOptions } from "../../spectrum/assessment.js";
import { allBands, bandsAround } from "../../spectrum/bands.js";
import { measure } from "../../spectrum/measure.js";
import { quantile } from "../../spectrum/trend.js";
import { CHECK_STEP_DB, CLEAR_CHANGE_DB, isPlainlyOver, type Level, type Origin, originOf } from "./origin.js";

const MOST_STEPS = 4;
const UNSEEN: Level = { power: NaN };

export interface Finding {
  origin: Origin;
  /** The miss stood clear of the floor with more attenuation, so distortion is ruled out. */
  proven?: boolean;
  /** The attenuation at which the analyzer's own products went, or the most that it took. */
  attenuationDb?: number;
}

export interface Confirmed<Sweep> {
  /** The one to report. */
  sweep: Sweep;
  /** Undefined where the fault has ended. */
  finding?: Finding;
}

/** Yields the attenuation for the next sweep, or undefined for the usual one. */
export type Confirmation<Sweep> = Generator<number | undefined, Confirmed<Sweep>, Sweep>;

/** Raises the attenuation until the failing bands stop moving, or stop failing. */
export function* confirm<Sweep extends Judged>(first: Sweep, judging: JudgeOptions): Confirmation<Sweep> {
  let last = first;
  let proof: Sweep | undefined;
  let origin: Origin = "analyzer";
  for (let step = 0; step < MOST_STEPS && last.assessment.verdict === "fail"; step++) {
    const fromDb = last.trace.attenuationDb;
    const next = fromDb === undefined ? last : yield fromDb + CHECK_STEP_DB;
    const { origins, proven } = compareSweeps(last, next, judging);
    if (proven) proof = next;
    if (origins.includes("analyzer") || isGone(last.assessment, next.assessment)) {
      last = next;
      continue;
    }
    if (last !== first) break;
    origin = (["transmitter", "residual"] as const).find((each) => origins.includes(each)) ?? "unsure";
    if (origin !== "residual") return { sweep: first, finding: { origin, proven } };
    break;
  }
  const { attenuationDb } = last.trace;
  if (proof) return { sweep: proof, finding: { origin: "transmitter", proven: true, attenuationDb } };
  // A fault that ended or grew between two sweeps looks the same, so the usual setting must show it as it was.
  const again = yield undefined;
  if (again.assessment.verdict !== "fail") return { sweep: again };
  const hasGrown = origin === "residual" && !isSameFailure(again.assessment, first.assessment);
  return { sweep: again, finding: { origin: hasGrown ? "unsure" : origin, attenuationDb } };
}

/** The origin of each band that failed, from a sweep with more attenuation. */
function compareSweeps(failed: Judged, padded: Judged, judging: JudgeOptions): { origins: Origin[]; proven: boolean } {
  const addedDb = (padded.trace.attenuationDb ?? NaN) - (failed.trace.attenuationDb ?? NaN);
  const { floor } = failed.assessment;
  // With a known floor, even the quietest band may be the transmitter's own noise.
  const mostNoiseDb = floor?.known ? floor.levelDb : Infinity;
  const before = levelsIn(failed.trace, judging, mostNoiseDb);
  const after = levelsIn(padded.trace, judging, mostNoiseDb + addedDb);
  const bands = failingBands(failed.assessment).map(({ centreHz, offsetMhz, limitDb, uncertaintyDb = 0 }) => {
    // Near the floor, a carrier is seen far better by itself than in a band.
    const kind = before.carrier(centreHz) && !isPlainlyOver(before.band(centreHz), 0) ? "carrier" : "band";
    const [was = UNSEEN, is = UNSEEN] = [before[kind](centreHz), after[kind](centreHz)];
    const origin = originOf(was, is, addedDb, fromDb(-limitDb));
    // Phase noise stays put too, so the band must also stand clear of that.
    const stillFails = bandsAround(padded.assessment, offsetMhz).some(({ state }) => state === "fail");
    return {
      origin,
      isProven: origin === "transmitter" && stillFails && isPlainlyOver(is, fromDb(-limitDb)),
      isSlight: origin === "analyzer" && is.power > was.power * fromDb(-CLEAR_CHANGE_DB - uncertaintyDb),
    };
  });
  const proven = bands.some(({ isProven }) => isProven);
  // Beside a band that is proven, a slight fall is put down to chance.
  return { origins: bands.filter(({ isSlight }) => !(proven && isSlight)).map(({ origin }) => origin), proven };
}

/** Of any 500 kHz, as shares of the channel's power. */
interface Levels {
  band(centreHz: number): Level;
  carrier(centreHz: number): Level | undefined;
}

function levelsIn(trace: Trace, judging: JudgeOptions, mostNoiseDb: number): Levels {
  const measured = measure({ ...trace, instrument: undefined }, { ...judging, instrument: undefined });
  // The quietest band is also the luckiest, so the floor is taken from the middle of those near it.
  const overQuietest = measured.bands.map(({ power, floorPower }) => power / floorPower).filter((ratio) => ratio < 2);
  const lift = Math.min(quantile(overQuietest, 0.5) || 1, fromDb(mostNoiseDb) / measured.scene.floor);
  const shares = (power: number, noise: number): Level => ({
    power: power / measured.channelPower,
    noise: noise / measured.channelPower,
  });
  return {
    band(centreHz) {
      const { power, floorPower } = measured.windowAt(centreHz);
      return shares(power, lift * floorPower);
    },
    carrier(centreHz) {
      const carrier = measured.carrierAt(centreHz);
      return carrier && shares(carrier.power, 0);
    },
  };
}

function failingBands(assessment: Assessment): Band[] {
  return allBands(assessment).filter((band) => band.state === "fail");
}

/** Whether a failing sweep shows just what an earlier one did, so that what was found then still holds. */
export function isSameFailure(now: Assessment, then: Assessment): boolean {
  const isAsBefore = (band: Band): boolean =>
    bandsAround(then, band.offsetMhz).some((old) => Math.abs(old.attenuationDb - band.attenuationDb) < CLEAR_CHANGE_DB);
  return (
    Math.abs((now.channelPowerDb ?? NaN) - (then.channelPowerDb ?? NaN)) < 1 && failingBands(now).every(isAsBefore)
  );
}

/** Whether the failing bands now pass. A miss can be so narrow that less than a clear change cures it. */
export function isGone(failed: Assessment, next: Assessment): boolean {
  const passes = ({ offsetMhz }: Band): boolean => {
    const around = bandsAround(next, offsetMhz);
    return around.length > 0 && around.every(({ state }) => state === "pass");
  };
  return next.verdict !== "fail" && failingBands(failed).every(passes);
}
