/** The sample from ahead of the mask filter: when to take it again, and joining the latest to each direct sweep. */
import { DeviceError } from "../../../drivers/contract.js";
import type { Clock } from "../../base/clock.js";
import type { BeforeFilterConfig } from "../../config/analyzer.js";
import type { Assessment, Judged } from "../../spectrum/assessment.js";
import { allBands, isMeasured } from "../../spectrum/bands.js";
import { amended } from "../../spectrum/caveats.js";
import { spoilerOf } from "../../spectrum/reasons.js";
import type { Sample } from "../../spectrum/two-samples/compare.js";
import { joinSamples, unjoined } from "../../spectrum/two-samples/join.js";
import { unusable } from "../../spectrum/two-samples/words.js";
import { SwitchFault } from "../selector.js";
import type { Sweeper } from "../sweeper.js";
import { SHOULDERS_MHZ, type SweeperOptions } from "./plan.js";

/** Beyond the two sweeps' scatter. */
const SHOULDER_CHANGE_DB = 0.75;
const POWER_CHANGE_DB = 1;

/** As if it were a transmitter's only sample. A floor stated for the other holds at the other's attenuation alone. */
export function beforeFilterOptions(options: SweeperOptions, keys: BeforeFilterConfig): SweeperOptions {
  const { analyzer } = options;
  const settings = {
    ...analyzer.settings,
    filterResponse: keys.response,
    sampleResponse: keys.sampleResponse,
    attenuation: keys.attenuation ?? analyzer.settings.attenuation,
    noiseFloor: undefined,
  };
  return { ...options, analyzer: { ...analyzer, settings } };
}

function hasChanged(now: Assessment, then: Assessment): boolean {
  const isMoved = (offsetMhz: number): boolean => {
    const [is, was] = [now, then].map(({ bands }) => bands.find((band) => band.offsetMhz === offsetMhz));
    if (!is || !was || !(isMeasured(is) || isMeasured(was))) return false;
    const chanceDb = Math.hypot(is.uncertaintyDb ?? 0, was.uncertaintyDb ?? 0);
    return Math.abs(is.attenuationDb - was.attenuationDb) > SHOULDER_CHANGE_DB + chanceDb;
  };
  const powerChangeDb = Math.abs((now.channelPowerDb ?? NaN) - (then.channelPowerDb ?? NaN));
  return powerChangeDb > POWER_CHANGE_DB || SHOULDERS_MHZ.some(isMoved);
}

/** An alarm that turns on this sample, and that one old sweep should neither raise nor keep up. */
function isTroubled(joined: Assessment): boolean {
  return (
    joined.verdict === "inconclusive" ||
    joined.reasons.some(({ code }) => code === "filter-mismatch" || code === "before-filter") ||
    allBands(joined).some(({ source, state }) => source === "before-filter" && state !== "pass")
  );
}

export class BeforeFilter {
  /** True until the first try. */
  isUnswept = true;
  /** With the direct sweep that it was taken beside. */
  private last: { sample: Sample; beside: Assessment; atMs: number } | undefined;
  private troubledSinceMs: number | undefined;

  constructor(
    private readonly sweeper: Sweeper,
    private readonly everyMs: number,
    private readonly clock: Clock,
  ) {}

  async joined(direct: Sample): Promise<Judged> {
    const { trace, assessment } = direct;
    this.isUnswept = false;
    if (spoilerOf(assessment, "results")) {
      this.last = undefined;
      return { trace, assessment };
    }
    return { trace, assessment: this.withLast(direct) ?? (await this.withNew(direct)) };
  }

  /** Undefined where the last sample will not do. */
  private withLast(direct: Sample): Assessment | undefined {
    const { last, troubledSinceMs } = this;
    if (!last || hasChanged(direct.assessment, last.beside)) return undefined;
    const ageMs = this.clock.monoMs() - last.atMs;
    // In trouble the wait doubles from nothing, so a fault is confirmed at once and a lasting one spares the relay.
    if (ageMs >= Math.min(this.everyMs, last.atMs - (troubledSinceMs ?? -Infinity))) return undefined;
    const joined = joinSamples(direct, last.sample);
    if (troubledSinceMs === undefined && isTroubled(joined)) return undefined;
    const caveats = joined.caveats.map((each) => (each.code === "two-samples" ? { ...each, ageMs } : each));
    return amended(joined, { caveats });
  }

  private async withNew(direct: Sample): Promise<Assessment> {
    const { sweeper, clock } = this;
    this.last = undefined;
    try {
      const sample = { ...(await sweeper.sweep()), options: sweeper.plan.judging };
      const joined = joinSamples(direct, sample);
      this.last = { sample, beside: direct.assessment, atMs: clock.monoMs() };
      this.troubledSinceMs = isTroubled(joined) ? (this.troubledSinceMs ?? this.last.atMs) : undefined;
      return joined;
    } catch (error) {
      // One dropped sweep is routine, and should not make a passing station look unverified.
      const isFinal = error instanceof SwitchFault || direct.assessment.verdict !== "inconclusive";
      if (!(error instanceof DeviceError && isFinal)) throw error;
      return unjoined(direct.assessment, unusable(error.message));
    }
  }
}
