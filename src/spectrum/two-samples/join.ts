/** Two samples, one verdict: what the one after the filter cannot resolve is taken from the one ahead of it. Pure. */
import { tooNear, violation } from "../advice.js";
import type { Assessment, Band, Caveat, Reason } from "../assessment.js";
import { allBands, bandsAround, isHidden, isJudged, isMeasured, worstOf } from "../bands.js";
import { causeAt } from "../cause.js";
import { amended } from "../caveats.js";
import { faintEmissions, mayFail } from "../faint.js";
import { spoilerOf } from "../reasons.js";
import { compareSamples, type Sample } from "./compare.js";
import * as words from "./words.js";

/** A drift too small to find moves an estimate a little, so it passes only over one margin and fails only under another. */
export const ESTIMATE_MARGINS_DB = { pass: 1, fail: -0.5 };
/** Those of the sample from ahead of the filter that bear on the bands taken from it. */
const CARRIED: readonly Caveat["code"][] = ["coarse-filter", "unchecked", "own-distortion", "file"];

/** A direct band that passes only as a bound, and by less than this, is mostly the analyzer's floor. */
const BARE_PASS_DB = 2;

const isEstimated = ({ source }: Band): boolean => source === "before-filter";

function estimated(band: Band): Band {
  const isTooNear = band.marginDb >= ESTIMATE_MARGINS_DB.fail && band.marginDb < ESTIMATE_MARGINS_DB.pass;
  const withheld = isJudged(band) && isTooNear ? ({ state: "unresolved", doubt: "estimate" } as const) : {};
  return { ...band, ...withheld, source: "before-filter" };
}

/** An estimate changes no state that was seen directly. A bare pass gives way only so that the margin holds still. */
function isBetter(other: Band, direct: Band): boolean {
  if (direct.state === "unresolved") return other.state !== "excluded";
  const isBare = direct.state === "pass" && direct.nearFloor && direct.marginDb < BARE_PASS_DB;
  return isBare && other.state === "pass" && other.marginDb > BARE_PASS_DB;
}

/** The direct sample's verdict, with why the other adds nothing. What passes directly needs no estimate, and stands. */
export function unjoined(direct: Assessment, reason: Reason): Assessment {
  const { verdict, reasons, caveats } = direct;
  if (verdict === "pass")
    return amended(direct, { caveats: [...caveats, { code: "unjoined", message: reason.message }] });
  // The advice on the analyzer's own limit is to sample ahead of the filter, which is what has gone wrong.
  const hidden = new Set<string | undefined>(
    allBands(direct)
      .filter(isHidden)
      .map(({ doubt }) => doubt),
  );
  const rest = reasons.filter(({ code }) => !hidden.has(code));
  return amended(direct, { reasons: rest.toSpliced(Number(verdict === "fail"), 0, reason) });
}

export function joinSamples(direct: Sample, before: Sample): Assessment {
  const seen = direct.assessment;
  if (spoilerOf(seen, "results")) return seen;
  const spoiler = spoilerOf(before.assessment, "results");
  if (spoiler) return unjoined(seen, words.unusable(spoiler.message));
  const narrow = faintEmissions(direct.trace, seen, direct.options).filter(({ isSure }) => isSure);
  const comparison = compareSamples(direct, before, narrow);
  const doubt = words.filterDoubt(comparison);
  if (doubt) return unjoined(seen, doubt);

  const others = new Map(before.assessment.bands.map((band) => [band.centreHz, band]));
  const bands = seen.bands.map((band) => {
    const other = others.get(band.centreHz);
    return other && isBetter(other, band) ? estimated(other) : band;
  });
  const taken = bands.filter(isEstimated);
  if (seen.verdict === "pass" || !taken.length) return seen;
  const isTaken = ({ offsetMhz }: Band): boolean => bandsAround({ bands: taken }, offsetMhz).length > 0;
  const windows = [
    ...(seen.windows ?? []).filter((window) => window.state !== "unresolved" || !isTaken(window)),
    ...(before.assessment.windows ?? []).filter(isTaken).map(estimated),
  ];
  const judged = allBands({ bands, windows });
  const isFailed = ({ offsetMhz }: Band): boolean =>
    bandsAround({ bands, windows }, offsetMhz).some(({ state }) => state === "fail");
  const unsettled = narrow.flatMap((faint) => (mayFail(faint) && !isFailed(faint.window) ? faint.window : []));

  const [worst, worstClear] = [worstOf(judged, isJudged), worstOf(judged, isMeasured)];
  const reasons = [
    ...(worst?.state === "fail" ? [violation(worst, judged, seen.mask)] : []),
    ...reasonsLeft(seen, before.assessment, judged),
    ...unsettled.map(words.unsettled),
  ];
  const measured = bands.filter((band) => isJudged(band) && !isEstimated(band)).length;
  return amended(seen, {
    verdict: worst?.state === "fail" ? "fail" : reasons.length ? "inconclusive" : "pass",
    marginDb: worst?.marginDb ?? null,
    marginIsLowerBound: worst?.nearFloor ?? false,
    worst,
    worstClear,
    bands,
    windows: [...windows, ...unsettled].sort((a, b) => a.centreHz - b.centreHz),
    estimate: true,
    reasons,
    caveats: [
      { code: "two-samples", measured, estimated: taken.length, compared: comparison.seenByBoth },
      ...seen.caveats,
      ...before.assessment.caveats.filter(({ code }) => CARRIED.includes(code)),
    ],
    cause:
      worstClear && isEstimated(worstClear)
        ? causeAt(worstClear, before.trace, before.assessment, before.options)
        : undefined,
  });
}

/** Each sample's reasons, for as long as a band of its own still bears them out. */
function reasonsLeft(direct: Assessment, before: Assessment, bands: readonly Band[]): Reason[] {
  const [taken, kept] = [bands.filter(isEstimated), bands.filter((band) => !isEstimated(band))];
  const bear = (some: readonly Band[], { code }: Reason): boolean => some.some(({ doubt }) => doubt === code);
  const near = taken.filter(({ doubt }) => doubt === "estimate");
  return [
    ...direct.reasons.filter(
      (each) => each.code !== "violation" && (bear(kept, each) || !bear(allBands(direct), each)),
    ),
    ...before.reasons.filter((each) => bear(taken, each)).map(words.ahead),
    ...(near.length ? [{ code: "estimate" as const, message: tooNear(near) }] : []),
  ];
}
