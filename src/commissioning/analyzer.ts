import { formatHz } from "../base/format.js";
import { type Reach, reachOf } from "../monitor/sweep/reach.js";
import type { Sweeper } from "../monitor/sweeper.js";
import type { Judged } from "../spectrum/assessment.js";
import { amended } from "../spectrum/caveats.js";
import { assessmentText } from "../terminal/assessment-text.js";
import type { Findings } from "./findings.js";

/** Its lines advise a `verifyTo` only where the config's own does not already fit what the analyzer can do. */
export function reachFor(judged: Judged, acceptedHz = Infinity): Reach & { verifyTo?: string } {
  const reach = reachOf(judged);
  if (reach.whole || reach.toHz === 0) return reach;
  if (reach.toHz < acceptedHz) return { ...reach, verifyTo: `${reach.toHz / 1e6}MHz` };
  const accepted = ` The config accepts ${formatHz(acceptedHz)}, so that raises no alarm.`;
  return { ...reach, lines: reach.lines.map((line) => line.replace(/ To accept that.*/, accepted)) };
}

export async function probeAnalyzer(sweeper: Sweeper): Promise<Findings> {
  const judged = await sweeper.sweep();
  const { assessment } = judged;
  const { verifyTo = Infinity } = sweeper.options.analyzer.settings;
  const { toHz, lines } = reachFor(judged, verifyTo);
  // The reach has given the other reasons.
  const reasons = assessment.reasons.filter(({ code }) => code === "violation");
  const verdict = assessmentText(amended(assessment, { reasons }));
  const accepted = assessment.verdict === "inconclusive" && toHz >= verifyTo;
  return { lines: [...lines, "", verdict], sound: assessment.verdict === "pass" || accepted };
}
