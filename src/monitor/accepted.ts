/** Credit for what one sample can see, where the engineer has accepted `verifyTo`. */
import type { TransmitterConfig } from "../config/transmitter.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Assessment } from "../spectrum/assessment.js";
import { verifiedToHz } from "../spectrum/reasons.js";

/** The accepted distance in whole bands, where the verdict is inconclusive but every band out to there passes. */
export function shouldersPassToHz(assessment: Assessment, { analyzer }: TransmitterConfig): number | null {
  const acceptedHz = Math.floor((analyzer?.settings.verifyTo ?? NaN) / MASK_BANDWIDTH_HZ) * MASK_BANDWIDTH_HZ;
  return assessment.verdict === "inconclusive" && verifiedToHz(assessment) >= acceptedHz ? acceptedHz : null;
}
