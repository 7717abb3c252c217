/** The checks on a failing sweep that an instrument may be unable to make. Whoever is paged should know. */
import type { Assessment } from "../../spectrum/assessment.js";

export const UNCHECKED =
  "The analyzer could not repeat this with more attenuation. To rule out its own distortion, add a 6 dB pad and compare.";
export const UNREFINED = "At this RBW the first band can read up to 0.8 dB high, and no finer sweep could be had.";

/** Sentences to follow an alarm's own, each with its leading space; or nothing. */
export function unconfirmed({ warnings }: Assessment): string {
  return [UNREFINED, UNCHECKED].map((caveat) => (warnings.includes(caveat) ? ` ${caveat}` : "")).join("");
}
