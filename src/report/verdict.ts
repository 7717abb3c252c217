/** A verdict in words, with whatever limits it. */
import { formatDb, withMinus } from "../base/format.js";
import { MASK_RULE } from "../rules/masks.js";
import { ESTIMATE, excluded, placeOf, spanText } from "../spectrum/advice.js";
import type { Assessment } from "../spectrum/assessment.js";
import { caveatText } from "../spectrum/caveats.js";
import { worstMeasured } from "../spectrum/reasons.js";

export function headline({ verdict, estimate, excludedChannels }: Assessment): string {
  const limits = [estimate && "estimate", excludedChannels.length > 0 && "with exclusions"].filter(Boolean);
  return verdict.toUpperCase().replace("-", " ") + (limits.length ? ` (${limits.join(", ")})` : "");
}

export function finding({ verdict, mask, channel, covered }: Assessment): string {
  const rule = `the ${mask} mask of ${MASK_RULE}`;
  return {
    pass: `Every band that was judged${covered ? `, from ${spanText(covered)},` : ""} meets ${rule}.`,
    fail: `The emissions do not meet ${rule}.`,
    inconclusive: `This measurement does not show whether the emissions meet ${rule}. It is not a pass.`,
    "no-signal": `No TV signal was found on channel ${channel}, so nothing was judged. It is not a pass.`,
  }[verdict];
}

export function leastMargin(assessment: Assessment): string | undefined {
  const { worst, marginIsLowerBound, verdict } = assessment;
  if (!worst) return undefined;
  const among = verdict === "inconclusive" ? " of the bands that could be judged" : "";
  const margin = `${marginIsLowerBound ? "at least " : ""}${withMinus(formatDb(worst.marginDb))}`;
  const measured = worst.state === "pass" && worstMeasured(assessment);
  const bound =
    " This is a lower bound: much of that band may be the analyzer's own noise or distortion." +
    (measured ? ` Least measured margin: ${formatDb(measured.marginDb)}, at ${placeOf(measured)}.` : "");
  return `Least margin${among}: ${margin}, at ${placeOf(worst)}.${marginIsLowerBound ? bound : ""}`;
}

/** What must be read with the verdict, wherever it is shown. */
export function qualifications({ excludedChannels, estimate, caveats }: Assessment): string[] {
  // An old stored assessment has no caveats.
  const joined = (caveats as Assessment["caveats"] | undefined)?.find(({ code }) => code === "two-samples");
  return [
    ...(excludedChannels.length ? [excluded(excludedChannels)] : []),
    ...(estimate ? [joined ? caveatText(joined) : ESTIMATE] : []),
  ];
}
