/** Works out the sweep that a channel needs, takes it, judges it, and makes sure that the analyzer is not the fault. */
import type { Analyzer, SweepRequest, Trace } from "../../drivers/contract.js";
import type { AnalyzerConfig } from "../config/analyzer.js";
import type { Config } from "../config/schema.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { moreAttenuation } from "../spectrum/advice.js";
import type { Assessment, Caveat, Judged, JudgeOptions, NoiseFloor, ReasonCode } from "../spectrum/assessment.js";
import { amended } from "../spectrum/caveats.js";
import { judge } from "../spectrum/judge.js";
import { calibrationPath, readCalibration } from "./sweep/calibration.js";
import { FINE_RBW_HZ, fineSpan, isNarrowMiss, splice } from "./sweep/edges.js";
import { neighboursOf } from "./sweep/neighbours.js";
import { CHECK_STEP_DB, CLEAR_CHANGE_DB, compare, isGone, isSameFailure, type Origin } from "./sweep/origin.js";
import { overloadOf } from "./sweep/overload.js";

export { type Reach, reachOf } from "./sweep/reach.js";

/** Twelve bands, and enough of the channel past them to know a station there, whose skirt would look like a violation. */
const BEYOND_EDGE_HZ = 7e6;
/** The thirteenth band is the far shoulder of an adjacent station, where this one could never be seen to pass. */
const BEYOND_EDGE_WITH_NEIGHBOUR_HZ = 6.1e6;
const RBW_HZ = 30e3;
const MOST_CHECK_STEPS = 4;
/** An unchanged failure is checked only this seldom, since an attenuator's relays wear out. */
const SWEEPS_BETWEEN_CHECKS = 30;

export interface SweeperOptions {
  id: string;
  transmitter: TransmitterConfig;
  analyzer: AnalyzerConfig;
  config: Config;
}

/** A sweep beside the mask's, such as of a harmonic. What is left out is as for the mask. */
export type ExtraRequest = Partial<SweepRequest>;

interface Finding {
  origin: Origin;
  /** The attenuation at which the analyzer's own products went, or the most that it took. */
  attenuationDb?: number;
}

export class Sweeper {
  /** False for an analyzer that only hands over traces: it can take no extra sweep. */
  readonly tunable: boolean;
  private readonly request: SweepRequest;
  private readonly judging: JudgeOptions;
  private readonly stored: ReturnType<typeof readCalibration>;
  private givenFloor: NoiseFloor | undefined;
  private checked: (Finding & { assessment: Assessment; sweepsLeft: number }) | undefined;

  constructor(
    private readonly instrument: Analyzer,
    readonly options: SweeperOptions,
  ) {
    const { id, analyzer, transmitter, config } = options;
    const { channel, mask } = transmitter;
    const { average, rbw = RBW_HZ, attenuation, sampleResponse, filterResponse } = analyzer.settings;
    const neighbours = neighboursOf(transmitter, config);
    this.tunable = !analyzer.driver.passive;
    this.judging = { channel, mask, excludeChannels: neighbours, sampleResponse, filterResponse };
    this.stored = readCalibration(calibrationPath(config.dataDir, id));
    const beyondHz = (side: number): number => {
      const isDeclared = (away: number): boolean =>
        neighbours.some((other) => lowerEdgeHz(other) === lowerEdgeHz(channel) + side * away * CHANNEL_WIDTH_HZ);
      return (
        analyzer.settings.sweepTo ?? (isDeclared(1) && !isDeclared(2) ? BEYOND_EDGE_WITH_NEIGHBOUR_HZ : BEYOND_EDGE_HZ)
      );
    };
    this.request = {
      startHz: lowerEdgeHz(channel) - beyondHz(-1),
      stopHz: upperEdgeHz(channel) + beyondHz(1),
      rbwHz: rbw,
      average,
      attenuationDb: attenuation,
    };
  }

  /** A `fail` from here has survived every check that the instrument allows. */
  async sweep(): Promise<Judged> {
    const first = await this.take(this.request.attenuationDb);
    const { checked } = this;
    this.checked = undefined;
    if (first.assessment.verdict !== "fail" || !this.tunable) return first;
    if (!checked || --checked.sweepsLeft <= 0 || !isSameFailure(first.assessment, checked.assessment)) {
      return this.check(first);
    }
    this.checked = checked;
    return this.concluded(first, checked);
  }

  /** One sweep, not judged. It is marked as overloaded where its total power says so. */
  async measure(request: ExtraRequest = {}): Promise<Trace> {
    const { rbw, attenuation, inputLimit } = this.options.analyzer.settings;
    const taken = await this.instrument.sweep({ ...this.request, ...request });
    // For a saved trace, the config says what the file may not.
    const stated = { rbwHz: rbw ?? taken.rbwHz, attenuationDb: taken.attenuationDb ?? attenuation };
    const trace = this.tunable ? taken : { ...taken, ...stated };
    return overloadOf(trace, inputLimit) ? { ...trace, overloaded: true } : trace;
  }

  /** Sweeps as for `trace` but with more attenuation, to tell whose a level is. `levelOf` reads it in dB from a trace. */
  async originOf(trace: Trace, request: ExtraRequest, levelOf: (trace: Trace) => number): Promise<Origin> {
    if (!this.tunable || trace.attenuationDb === undefined) return "unsure";
    const padded = await this.measure({ ...request, attenuationDb: trace.attenuationDb + CHECK_STEP_DB });
    const changeDb = levelOf(padded) - levelOf(trace);
    if (!((padded.attenuationDb ?? NaN) > trace.attenuationDb)) return "unsure";
    if (changeDb < -CLEAR_CHANGE_DB) return "analyzer";
    // A level that rises with the attenuation is the analyzer's noise.
    return changeDb < CLEAR_CHANGE_DB && !padded.overloaded ? "transmitter" : "unsure";
  }

  private async take(attenuationDb: number | undefined): Promise<Judged> {
    const { channel } = this.judging;
    const wide = this.judged(await this.measure({ attenuationDb }));
    if (!this.tunable || !isNarrowMiss(wide.trace, wide.assessment)) return wide;
    const fine = await this.measure({ ...fineSpan(channel), rbwHz: FINE_RBW_HZ, attenuationDb });
    const spliced = splice(wide.trace, fine, channel);
    if (!spliced) return noted(wide, { code: "unrefined" });
    return noted(this.judged(spliced), { code: "refined", rbwHz: fine.rbwHz ?? NaN });
  }

  /** Raises the attenuation until the failing bands stop moving, or stop failing. */
  private async check(first: Judged): Promise<Judged> {
    let last = first;
    let proof: Judged | undefined;
    for (let step = 0; step < MOST_CHECK_STEPS && last.assessment.verdict === "fail"; step++) {
      const fromDb = last.trace.attenuationDb;
      const next = fromDb === undefined ? last : await this.take(fromDb + CHECK_STEP_DB);
      const { origins, proven } = compare(
        last.assessment,
        judge(last.trace, this.judging),
        judge(next.trace, this.judging),
        (next.trace.attenuationDb ?? NaN) - (fromDb ?? NaN),
      );
      if (proven && next.assessment.verdict === "fail") proof = next;
      if (origins.includes("analyzer") || isGone(last.assessment, next.assessment)) last = next;
      else if (last !== first) break;
      else return this.remembered(first, { origin: origins.includes("transmitter") ? "transmitter" : "unsure" });
    }
    if (proof) return noted(proof, { code: "own-distortion", attenuationDb: last.trace.attenuationDb });
    // A fault that ended between two sweeps looks the same, so the first setting must show it again.
    const again = await this.take(this.request.attenuationDb);
    if (again.assessment.verdict !== "fail") return again;
    return this.remembered(again, { origin: "analyzer", attenuationDb: last.trace.attenuationDb });
  }

  private remembered(failed: Judged, finding: Finding): Judged {
    this.checked = { ...finding, assessment: failed.assessment, sweepsLeft: SWEEPS_BETWEEN_CHECKS };
    return this.concluded(failed, finding);
  }

  private concluded(failed: Judged, { origin, attenuationDb }: Finding): Judged {
    if (origin !== "analyzer") return origin === "unsure" ? noted(failed, { code: "unchecked" }) : failed;
    const seen = "The analyzer makes the excess emissions itself: they fall against the channel with more attenuation.";
    const overloaded = this.judged({ ...failed.trace, overloaded: true });
    return reworded(overloaded, "overload", `${seen} ${moreAttenuation(attenuationDb)}`);
  }

  private judged(trace: Trace): Judged {
    const { noiseFloor, warning } = this.floorFor(trace);
    let judged = { trace, assessment: judge(trace, { ...this.judging, noiseFloor }) };
    if (warning) judged = noted(judged, { code: "floor-unused", message: warning });
    if (trace.rbwHz === null)
      judged = reworded(judged, "rbw-unknown", "The RBW is not known. Give it as analyzer.rbw.");
    const overload =
      trace.overloaded && overloadOf({ ...trace, overloaded: undefined }, this.options.analyzer.settings.inputLimit);
    return overload ? reworded(judged, "overload", overload) : judged;
  }

  private floorFor(trace: Trace): { noiseFloor?: NoiseFloor; warning?: string } {
    const { noiseFloor: levelDb, attenuation } = this.options.analyzer.settings;
    if (levelDb !== undefined) {
      if (!this.tunable) return { noiseFloor: { levelDb, attenuationDb: attenuation } };
      // The engineer read it with the instrument's own nearest settings, which the first sweep shows.
      const isNear = Math.abs((trace.rbwHz ?? 0) / this.request.rbwHz - 1) < 0.3;
      const rbwHz = isNear && trace.rbwHz ? trace.rbwHz : this.request.rbwHz;
      return { noiseFloor: (this.givenFloor ??= { levelDb, rbwHz, attenuationDb: trace.attenuationDb }) };
    }
    const { calibration, warning } = this.stored;
    if (!calibration) return { warning };
    const sameInstrument = !this.tunable || calibration.instrument === trace.instrument;
    if (sameInstrument && calibration.channel === this.judging.channel) return { noiseFloor: calibration };
    return { warning: "The noise floor was measured with another analyzer or channel. Run maskwatch calibrate again." };
  }
}

function noted({ trace, assessment }: Judged, caveat: Caveat): Judged {
  return { trace, assessment: amended(assessment, { caveats: [...assessment.caveats, caveat] }) };
}

/** Puts advice that fits the daemon in place of a reason's general words. */
function reworded({ trace, assessment }: Judged, code: ReasonCode, message: string): Judged {
  const reasons = assessment.reasons.map((reason) => (reason.code === code ? { code, message } : reason));
  return { trace, assessment: amended(assessment, { reasons }) };
}
