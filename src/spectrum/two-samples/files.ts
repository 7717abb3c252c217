/** Two saved traces, one from each side of the mask filter. */
import { likelyCause } from "../cause.js";
import type { CheckedFile, CheckOptions } from "../check-file.js";
import { joinSamples } from "./join.js";

/** Each was checked with its own options, and the second with the filter's response. */
export function joinFiles<Checked extends CheckedFile>(
  [direct, asDirect]: readonly [Checked, CheckOptions],
  [before, asBefore]: readonly [CheckedFile, CheckOptions],
): Checked {
  const { channel, trace } = direct;
  const joined = joinSamples(
    { ...direct, options: { ...asDirect, channel } },
    { ...before, options: { ...asBefore, channel } },
  );
  return { ...direct, assessment: { ...joined, cause: likelyCause(trace, joined, asDirect) } };
}
