/** A verdict in words, with whatever limits it. */
import { formatDb, withMinus } from "../base/format.js";
import { MASK_RULE } from "../rules/masks.js";
import { ESTIMATE, excluded, placeOf } from "../spectrum/advice.js";
import type { Assessment } from "../spectrum/assessment.js";
import { caveatText } from "../spectrum/caveats.js";

export function headline({ verdict, estimate, excludedChannels }: Assessment): string {
  const limits = [estimate && "estimate", excludedChannels.length > 0 && "with exclusions"].filter(Boolean);
  return verdict.toUpperCase().replace("-", " ") + (limits.length ? ` (${limits.join(", ")})` : "");
}

export function finding({ verdict, mask, channel }: Assessment): string {
  const rule = `the ${mask} mask of ${MASK_RULE}`;
  return {
    pass: `Every band that was judged meets ${rule}.`,
    fail: `The emissions do not meet ${rule}.`,
    inconclusive: `This measurement does not show whether the emissions meet ${rule}. It is not a pass.`,
    "no-signal": `No TV signal was found on channel ${channel}, so nothing was judged. It is not a pass.`,
  }[verdict];
}

export function leastMargin({ worst, marginIsLowerBound, verdict }: Assessment): string | undefined {
  if (!worst) return undefined;
  const among = verdict === "inconclusive" ? " of the bands that could be judged" : "";
  const margin = `${marginIsLowerBound ? "at least " : ""}${withMinus(formatDb(worst.marginDb))}`;
  const bound = " This is a lower bound: that band is near the floor, so its true level may be lower than shown.";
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
