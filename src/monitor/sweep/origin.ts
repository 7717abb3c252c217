/**
 * Did the transmitter make an emission, or the analyzer? More attenuation leaves a real one where it was against the
 * channel, and lowers the analyzer's own by 1 or 2 dB for each dB.
 */
import { fromDb } from "../../../drivers/decibels.js";
import type { Assessment, Band } from "../../spectrum/assessment.js";

/** Enough to move distortion well past a sweep's noise, and little enough to keep the floor down. */
export const CHECK_STEP_DB = 5;
export const CLEAR_CHANGE_DB = 2;
/** A floor this many times an emission's power hides whether it is still there. */
const HIDING = 5;
const FALLEN_SHARE = 0.3;

/** `unsure`: the attenuation could not be raised, or the floor rose over the emission. */
export type Origin = "transmitter" | "analyzer" | "unsure";

/** Of a band that failed, from the same band after `addedDb` more attenuation. Neither has a floor subtracted. */
function originOf(before: Band, after: Band | undefined, addedDb: number): Origin {
  if (!after || Number.isNaN(after.attenuationDb)) return "unsure";
  if (after.attenuationDb - before.attenuationDb > CLEAR_CHANGE_DB) return "analyzer";
  if (!after.nearFloor) return "transmitter";
  const floor = fromDb(-after.floorDb);
  const emitted = fromDb(-before.attenuationDb) - floor / fromDb(addedDb);
  if (!(floor < HIDING * emitted)) return "unsure";
  return fromDb(-after.attenuationDb) - floor < FALLEN_SHARE * emitted ? "analyzer" : "transmitter";
}

/** The origins found among the bands at these offsets. */
export function originsOf(offsetsMhz: number[], before: Assessment, after: Assessment, addedDb: number): Set<Origin> {
  const at = (offsetMhz: number, { bands }: Assessment): Band | undefined =>
    bands.find((band) => band.offsetMhz === offsetMhz);
  return new Set(
    offsetsMhz.map((offsetMhz) => {
      const band = at(offsetMhz, before);
      return band && addedDb > 0 ? originOf(band, at(offsetMhz, after), addedDb) : "unsure";
    }),
  );
}

export function failingBands({ bands }: Assessment): Band[] {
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
