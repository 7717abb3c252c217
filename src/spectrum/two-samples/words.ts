/** The words of a verdict from two samples. */
import { formatDb, formatDuration, formatHz } from "../../base/format.js";
import type { Band, Caveat, Reason } from "../assessment.js";

export interface Comparison {
  /** The bands outside the channel that both samples see. */
  seenByBoth: number;
  /** Some band is surely lower after the filter than ahead of it. */
  showsLoss: boolean;
  /** Where they differ most surely, if anywhere. `excessDb` is the level after the filter over that worked out for it. */
  difference: { centreHz: number; excessDb: number } | undefined;
}

const countOf = (count: number): string => `${count} band${count === 1 ? "" : "s"}`;
const UNSEEN =
  "An estimate cannot see what arises in or after the filter and stays under the analyzer's floor, such as arcing or " +
  "mixing with another station, nor a filter that has changed only far from the channel.";

export const TWO_SAMPLES = `The outer bands are estimates, from a second sample ahead of the mask filter. ${UNSEEN}`;

const ALIKE = "The two samples look alike: the filter may be bypassed, or both may be from one side of it.";

/** Undefined where the filter is as its file says. */
export function filterDoubt({ difference, showsLoss }: Comparison): Reason | undefined {
  if (!difference) {
    const message = `No band shows the mask filter's loss, so none is estimated through it. ${ALIKE} Check the cables, or use a stronger sample.`;
    return showsLoss ? undefined : { code: "filter-mismatch", message };
  }
  const { centreHz, excessDb } = difference;
  const message =
    `The mask filter no longer matches its response file: at ${formatHz(centreHz)} the signal after it is ` +
    `${formatDb(Math.abs(excessDb))} ${excessDb > 0 ? "higher" : "lower"} than the file gives. No band is estimated through it. ` +
    (showsLoss
      ? "It may have drifted, or be another filter: check its tuning, and sweep it again."
      : `${ALIKE} Check it, the cables and the switch.`);
  return { code: "filter-mismatch", message };
}

export function unusable(why: string): Reason {
  return { code: "before-filter", message: `The sample from ahead of the filter cannot be used. ${why}` };
}

export const ahead = ({ code, message }: Reason): Reason => ({ code, message: `Ahead of the filter: ${message}` });

export function twoSamples({ measured, estimated, compared, ageMs }: Extract<Caveat, { code: "two-samples" }>): string {
  const when =
    ageMs !== undefined && ageMs >= 1000 ? `, swept ${formatDuration(1000 * Math.round(ageMs / 1000))} earlier,` : "";
  return (
    `This is an estimate: ${countOf(measured)} measured after the mask filter, and ${estimated} worked out from a sample ahead ` +
    `of it${when} and the filter's response. The two agree in the channel${compared ? ` and in the ${countOf(compared)} that both can see` : ""}. ` +
    UNSEEN
  );
}

export function unsettled({ centreHz, marginDb, doubt = "floor" }: Band): Reason {
  const message =
    `A narrow emission at ${formatHz(centreHz)} stands out of the analyzer's floor after the filter, with a margin of ` +
    `about ${formatDb(marginDb)}, and cannot be settled. Look at it with a narrow span.`;
  return { code: doubt, message };
}
