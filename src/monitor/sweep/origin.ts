/**
 * Did the transmitter make an emission, or the analyzer? More attenuation leaves a real one where it was against the
 * channel, and lowers the analyzer's own by 1 or 2 dB for each dB.
 */
import { fromDb } from "../../base/decibels.js";
import type { Assessment, Band } from "../../spectrum/assessment.js";

/** Enough to move distortion well past a sweep's noise, and little enough to keep the floor down. */
export const CHECK_STEP_DB = 5;
export const CLEAR_CHANGE_DB = 2;
/** A floor this many times an emission's power hides whether it is still there. */
const HIDING = 5;
const FALLEN_SHARE = 0.4;

/** `unsure`: the attenuation could not be raised, or the floor rose over the emission. */
export type Origin = "transmitter" | "analyzer" | "unsure";

export interface Comparison {
  /** Of each band that failed. */
  origins: Origin[];
  /** One of them is the transmitter's, and misses its limit even without the analyzer's noise. */
  proven: boolean;
}

/** Compares the bands that `failed` with the same after `addedDb` more attenuation. The last two have no floor given. */
export function compare(failed: Assessment, before: Assessment, after: Assessment, addedDb: number): Comparison {
  const rise = fromDb(addedDb);
  // The quietest band is also the luckiest, so the floor is taken from the middle of those near it.
  const overQuietestDb = after.bands
    .filter((band) => band.nearFloor)
    .map((band) => band.floorDb - band.attenuationDb)
    .sort((a, b) => a - b);
  const liftDb = overQuietestDb[(overQuietestDb.length - 1) >> 1] ?? 0;
  let proven = false;
  const origins = failingBands(failed).map(({ offsetMhz, floorDb, limitDb }): Origin => {
    const [was, is] = [before, after].map(({ bands }) => bands.find((band) => band.offsetMhz === offsetMhz));
    if (!was || !is || Number.isNaN(is.attenuationDb) || !(addedDb > 0)) return "unsure";
    if (is.attenuationDb - was.attenuationDb > CLEAR_CHANGE_DB) return "analyzer";
    // With a known floor, even the quietest band may be the transmitter's own noise.
    const noise = Math.min(fromDb(liftDb - is.floorDb), failed.floor?.known ? rise * fromDb(-floorDb) : Infinity);
    const emitted = fromDb(-was.attenuationDb) - noise / rise;
    const remaining = fromDb(-is.attenuationDb) - noise;
    if (!(noise < HIDING * emitted)) return "unsure";
    if (remaining < FALLEN_SHARE * emitted) return "analyzer";
    proven ||= !is.nearFloor && remaining > fromDb(-limitDb);
    return "transmitter";
  });
  return { origins, proven };
}

function failingBands({ bands }: Assessment): Band[] {
  return bands.filter((band) => band.state === "fail");
}

/** Whether a failing sweep shows just what an earlier one did, so that what was found then still holds. */
export function isSameFailure(now: Assessment, then: Assessment): boolean {
  const isAsBefore = (band: Band): boolean =>
    then.bands.some(
      (old) => old.offsetMhz === band.offsetMhz && Math.abs(old.attenuationDb - band.attenuationDb) < CLEAR_CHANGE_DB,
    );
  return (
    Math.abs((now.channelPowerDb ?? NaN) - (then.channelPowerDb ?? NaN)) < 1 && failingBands(now).every(isAsBefore)
  );
}

/** Whether the failing bands now pass. A miss can be so narrow that less than a clear change cures it. */
export function isGone(failed: Assessment, next: Assessment): boolean {
  const passing = next.bands.filter((band) => band.state === "pass").map((band) => band.offsetMhz);
  return next.verdict !== "fail" && failingBands(failed).every((band) => passing.includes(band.offsetMhz));
}
