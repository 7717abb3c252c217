/** Whether the sample's level suits the analyzer. */
import { withMinus } from "../base/format.js";
import type { Judged } from "../spectrum/assessment.js";
import type { LevelAdvice } from "../web/setup/contract.js";

/** Distortion starts well before an analyzer's limit. */
const HEADROOM_DB = 10;
/** At the mixer, for an instrument that states no limit. */
const USUAL_LIMIT_DBM = -5;
const LEAST_STEP_DB = 3;
const OVERLOAD_STEP_DB = 5;

/** Null where there is no signal, or its level is not known. */
export function levelAdvice({ trace, assessment }: Judged): LevelAdvice | null {
  const { channelPowerDbm, reasons, signal } = assessment;
  if (channelPowerDbm === null || signal === "absent") return null;
  const has = (code: string): boolean => reasons.some((reason) => reason.code === code);
  const { attenuationDb, inputLimitDbm = USUAL_LIMIT_DBM + (attenuationDb ?? 0) } = trace;
  const roomDb = Math.floor(inputLimitDbm - HEADROOM_DB - channelPowerDbm);
  const seen = `The sample is at ${withMinus(channelPowerDbm.toFixed(1))} dBm`;
  if (has("overload")) {
    const moreDb = Math.max(OVERLOAD_STEP_DB, -roomDb);
    const message = `${seen}, which overloads the analyzer. It needs ${moreDb} dB more attenuation, or a pad.`;
    return { isGood: false, message, attenuationDb: attenuationDb === undefined ? undefined : attenuationDb + moreDb };
  }
  if (signal !== "present") return null;
  if (!has("floor")) return { isGood: true, message: `${seen}, which suits this analyzer.` };
  if (roomDb < LEAST_STEP_DB)
    return { isGood: true, message: `${seen}, about as much as this analyzer takes cleanly.` };
  const weak = `${seen}, which is weak: ${roomDb} dB more would lift the skirts further out of the analyzer's noise.`;
  return attenuationDb
    ? { isGood: false, message: weak, attenuationDb: Math.max(0, attenuationDb - roomDb) }
    : { isGood: false, message: `${weak} Take out a pad, or use a stronger coupler port.` };
}
