import { settlesWithin, systemClock } from "../base/clock.js";
import { reachOf } from "../monitor/sweep/reach.js";
import type { Sweeper } from "../monitor/sweeper.js";
import { amended } from "../spectrum/caveats.js";
import { assessmentText } from "../terminal/assessment-text.js";
import type { Findings } from "./findings.js";

const PASSIVE_WAIT_MS = 5000;

export async function probeAnalyzer(sweeper: Sweeper): Promise<Findings> {
  const sweeping = sweeper.sweep();
  if (!sweeper.tunable && !(await settlesWithin(systemClock, PASSIVE_WAIT_MS, sweeping))) {
    return { lines: ["No new trace came. Save one while probing, or judge one with `maskwatch check`."], sound: false };
  }
  const judged = await sweeping;
  const { assessment } = judged;
  const { toHz, lines } = reachOf(judged);
  // The reach has given the other reasons.
  const reasons = assessment.reasons.filter(({ code }) => code === "violation");
  const verdict = assessmentText(amended(assessment, { reasons }));
  const accepted =
    assessment.verdict === "inconclusive" && toHz >= (sweeper.options.analyzer.settings.verifyTo ?? Infinity);
  return { lines: [...lines, "", verdict], sound: assessment.verdict === "pass" || accepted };
}
