import { settlesWithin, systemClock } from "../../drivers/clock.js";
import { assessmentText } from "../commands/support/assessment-text.js";
import type { Sweeper } from "../monitor/sweeper.js";
import { reachOf } from "../monitor/sweep/reach.js";
import type { Findings } from "./probe.js";

const PASSIVE_WAIT_MS = 5000;

export async function probeAnalyzer(sweeper: Sweeper): Promise<Findings> {
  const sweeping = sweeper.sweep();
  if (!sweeper.tunable && !(await settlesWithin(systemClock, PASSIVE_WAIT_MS, sweeping))) {
    return { lines: ["No new trace came. Save one while probing, or judge one with `maskwatch check`."], sound: false };
  }
  const judged = await sweeping;
  const { assessment } = judged;
  const { toHz, lines } = reachOf(judged);
  const verdict = assessmentText({
    ...assessment,
    warnings: assessment.warnings.filter((each) => !lines.includes(each)),
  });
  const accepted =
    assessment.verdict === "inconclusive" && toHz >= (sweeper.options.analyzer.settings.verifyTo ?? Infinity);
  return { lines: [...lines, "", verdict], sound: assessment.verdict === "pass" || accepted };
}
