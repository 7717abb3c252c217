/** Looks for emissions beyond the mask's own sweep, and confirms each one at once. */
import type { Trace } from "../../../drivers/contract.js";
import type { Span } from "../../../drivers/sweeps.js";
import { fromDb, toDb } from "../../base/decibels.js";
import { messageOf } from "../../base/errors.js";
import { CLEAR_CHANGE_DB, type Level, type Origin, originOf, type Trust, trustIn } from "../../monitor/sweep/origin.js";
import type { Sweeper } from "../../monitor/sweeper.js";
import { MASK_BANDWIDTH_HZ, maskLimitDb } from "../../rules/masks.js";
import { moreAttenuation } from "../../spectrum/advice.js";
import type { Assessment, Band } from "../../spectrum/assessment.js";
import { caveatText } from "../../spectrum/caveats.js";
import { judge } from "../../spectrum/judge.js";
import { spoilerOf } from "../../spectrum/reasons.js";
import { sweepCoarsely } from "./coarse.js";
import { centreOf, type Find, isWithin, levelAt, narrowSpan, otherSenderOf, sharesOf, findingsIn } from "./finds.js";
import type { Emission, SpuriousStatus } from "./status.js";
import { overText, readingText, spansText, summaryOf } from "./wording.js";

/** Each takes the analyzer from the mask. */
const MOST_CONFIRMED = 12;
const LEAST_AVERAGE = 16;
/** The floor's own scatter. */
const FLOOR_ALLOWANCE = 1.25;
/** Any more than this apart, and the power has changed since the mask's sweep. */
const SAME_POWER_DB = 1.5;
const HALF_HZ = MASK_BANDWIDTH_HZ / 2;
/** These spoil a coarse sweep too. Other stations in it do not. */
const SPOILING = ["overload", "detector", "rbw-unknown", "sparse", "no-signal", "not-covered"];

export interface Swept {
  status: SpuriousStatus;
  /** Those that were judged. */
  bands: readonly Band[];
}

interface Checked extends Trust {
  hz: number;
  power: number;
}

export class SpuriousSweep {
  private checked: Checked[] = [];
  private readonly limitDb: number;

  constructor(
    private readonly sweeper: Sweeper,
    readonly range: Span,
  ) {
    this.limitDb = maskLimitDb(sweeper.plan.judging.mask, Infinity);
  }

  /** Never rejects. `reference` is the mask's latest verdict. */
  async take(reference: Assessment): Promise<Swept> {
    try {
      return await this.sweep(reference);
    } catch (error) {
      return this.unswept(messageOf(error));
    }
  }

  private unswept(why: string): Swept {
    const result = { covered: [], limitDb: this.limitDb, seenDb: null, emissions: [], otherStations: [] };
    const message = `Stray signals cannot be ruled out: ${spansText([this.range])} was not judged. ${why}`;
    return { status: { state: "unresolved", ...result, message }, bands: [] };
  }

  private async sweep(reference: Assessment): Promise<Swept> {
    const { sweeper, range, limitDb } = this;
    const { judging } = sweeper.plan;
    const { trace, refused } = await sweepCoarsely(sweeper, range);
    const coarse = judge(trace, judging);
    const spoiler = coarse.reasons.find(({ code }) => SPOILING.includes(code));
    if (spoiler) return this.unswept(refused[0]?.why ?? spoiler.message);

    const [first, last] = [reference.bands[0]?.centreHz ?? NaN, reference.bands.at(-1)?.centreHz ?? NaN];
    // The mask's outermost bands are looked at again, since an emission on their far line is split.
    const isBeyondMask = (hz: number): boolean => !(hz > first && hz < last);
    const findings = findingsIn(coarse, (hz) => isWithin(range, hz) && isBeyondMask(hz), judging);
    const [coarseDb, referenceDb] = [coarse.channelPowerDb ?? NaN, reference.channelPowerDb ?? NaN];
    // The mask's sweep has the narrow sweep's RBW, so the two share their errors.
    const isSteady = Math.abs(coarseDb - referenceDb) < SAME_POWER_DB && !spoilerOf(reference, "results");
    this.checked = this.checked.filter((each) => --each.sweepsLeft >= 0);
    const emissions: Emission[] = [];
    for (const find of findings.finds.slice(0, MOST_CONFIRMED)) {
      const emission = await this.confirm(find, isSteady ? referenceDb : coarseDb);
      if (emission && isBeyondMask(emission.frequencyHz)) emissions.push(emission);
    }

    const covered = coveredBy(coarse, range);
    const skipped = findings.finds.slice(MOST_CONFIRMED).filter(({ band }) => band.marginDb < 0).length;
    const problems = [
      ...refused
        .slice(0, 1)
        .map(({ why }) => `Only ${spansText(covered)} was swept. ${why} Or narrow spurious.from and spurious.to.`),
      ...(skipped ? [`${skipped} weaker signals were not looked at.`] : []),
      ...(findings.bands.length
        ? []
        : [`No band of ${spansText([range])} could be judged beyond the mask's own sweep.`]),
    ];
    const has = (wanted: Emission["state"]): boolean => emissions.some(({ state }) => state === wanted);
    const clear = findings.seenDb >= limitDb && !has("hidden") ? "pass" : "floor";
    const undecided = has("unresolved") || problems.length ? "unresolved" : clear;
    const result = {
      state: has("fail") ? "fail" : undecided,
      covered,
      limitDb,
      seenDb: findings.bands.length ? findings.seenDb : null,
      emissions,
      otherStations: findings.otherStations,
    } as const;
    return { status: { ...result, message: summaryOf(result, problems) }, bands: findings.bands };
  }

  /** Undefined where it is only another station's legal skirt. */
  private async confirm(find: Find, channelPowerDb: number): Promise<Emission | undefined> {
    const { sweeper, limitDb } = this;
    const { judging, request: usual } = sweeper.plan;
    // The nearer the limit or the floor, the more a reading's scatter matters.
    const { marginDb, attenuationDb } = find.band;
    const isNear = Math.min(Math.abs(marginDb), -attenuationDb - toDb(find.ground)) < 6;
    const request = { ...narrowSpan(find), average: isNear ? Math.max(LEAST_AVERAGE, usual.average) : usual.average };
    const trace = await sweeper.measure(request);
    const shares = sharesOf(trace, channelPowerDb, judging);
    if (!shares) throw new Error("The analyzer does not say which RBW it uses.");
    const hz = centreOf(shares, find);
    const level = levelAt(shares, hz, find.ground);
    const emitted = level.power - level.noise;
    const figures = { frequencyHz: hz, attenuationDb: -toDb(emitted > level.noise ? emitted : level.power), limitDb };
    const found = (state: Emission["state"], more = ""): Emission => ({
      ...figures,
      state,
      message: `${readingText(figures)}${more && ` ${more}`}`,
    });
    const allowed = fromDb(-limitDb);
    if (trace.overloaded)
      return found("unresolved", `The analyzer was overloaded. ${moreAttenuation((trace.attenuationDb ?? 0) + 5)}`);
    if (emitted <= allowed) return found("pass");
    const sender = judging.soleSignal ? undefined : otherSenderOf(shares, hz, find);
    if (sender) return found("foreign", `It is taken for ${sender}.`);
    const sure = level.power - FLOOR_ALLOWANCE * level.noise;
    if (emitted < level.noise / 2 || sure <= allowed) return found("hidden", "The analyzer's floor could explain it.");
    if (sure - find.skirts <= allowed) return undefined;

    const levelIn = (padded: Trace, rise: number): Level => {
      const after = sharesOf(padded, channelPowerDb, judging);
      return after ? levelAt(after, hz, find.ground * rise) : { power: NaN };
    };
    const origin = await this.originOf(hz, level.power, async () => {
      const padded = await sweeper.padded(trace, request);
      return padded
        ? originOf(level, levelIn(padded.trace, fromDb(padded.addedDb)), padded.addedDb, allowed)
        : "unsure";
    });
    if (origin === "residual")
      return found("foreign", "It rises with attenuation, so it is a spur inside the analyzer.");
    if (origin === "analyzer") {
      const advice = moreAttenuation((trace.attenuationDb ?? 0) + 5);
      return found("unresolved", `It falls with attenuation, so the analyzer makes some of it. ${advice}`);
    }
    const unchecked = origin === "unsure" ? ` ${caveatText({ code: "unchecked" })}` : "";
    return { ...figures, state: "fail", message: overText(figures, judging.channel, judging.mask) + unchecked };
  }

  private async originOf(hz: number, power: number, check: () => Promise<Origin>): Promise<Origin> {
    const isHere = (each: Checked): boolean => Math.abs(each.hz - hz) < MASK_BANDWIDTH_HZ;
    const known = this.checked.find((each) => isHere(each) && Math.abs(toDb(each.power / power)) < CLEAR_CHANGE_DB);
    if (known?.sweepsLeft) return known.origin;
    const origin = await check();
    this.checked = [...this.checked.filter((each) => !isHere(each)), { hz, power, ...trustIn(origin, known) }];
    return origin;
  }
}

/** The parts of the range that were swept whole and could be corrected. The channel itself parts nothing. */
function coveredBy({ bands }: Assessment, range: Span): Span[] {
  const spans: Span[] = [];
  let isOpen = false;
  for (const { centreHz, doubt } of bands) {
    const isCovered = isWithin(range, centreHz) && doubt !== "gap" && doubt !== "response";
    if (isCovered) {
      const startHz = (isOpen ? spans.pop()?.startHz : undefined) ?? Math.max(range.startHz, centreHz - HALF_HZ);
      spans.push({ startHz, stopHz: Math.min(range.stopHz, centreHz + HALF_HZ) });
    }
    isOpen = isCovered;
  }
  return spans;
}
