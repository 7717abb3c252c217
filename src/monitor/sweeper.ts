/** The mask's sweep: planned, taken, and confirmed to be no fault of the analyzer's. */
import type { Analyzer, Trace } from "../../drivers/contract.js";
import { fromDb } from "../base/decibels.js";
import { ownDistortion, RESIDUAL } from "../spectrum/advice.js";
import type { Assessment, Judged } from "../spectrum/assessment.js";
import { allBands } from "../spectrum/bands.js";
import { reworded } from "../spectrum/caveats.js";
import { faintEmissions, mayFail } from "../spectrum/faint.js";
import { confirm, type Finding, isSameFailure } from "./sweep/confirm.js";
import { CHECK_STEP_DB, type Origin, originOf, type Trust, trustIn } from "./sweep/origin.js";
import { type Plan, planOf, type SweeperOptions } from "./sweep/plan.js";
import { type ExtraRequest, type Taken, Taker } from "./sweep/taker.js";

export { type Reach, reachOf } from "./sweep/reach.js";

export class Sweeper {
  /** False for an analyzer that only hands over traces: it can take no extra sweep. */
  readonly tunable: boolean;
  readonly plan: Plan;
  private readonly taker: Taker;
  /** Where the last sweep failed, or may have. A light sweep could overlook a faint spur there, and the verdict flicker. */
  private troubleMhz: number[] = [];
  private checked: ({ finding: Finding; assessment: Assessment } & Trust) | undefined;

  constructor(
    instrument: Analyzer,
    readonly options: SweeperOptions,
  ) {
    this.plan = planOf(options);
    this.taker = new Taker(instrument, options, this.plan);
    this.tunable = this.taker.tunable;
  }

  /** A `fail` from here has survived every check that the instrument allows. */
  async sweep({ isThorough = false } = {}): Promise<Judged> {
    const { pace } = this.options.analyzer.settings;
    const deeper = isThorough && pace ? { average: 2 * pace.lightSweeps } : {};
    const first = await this.taker.take(deeper, { neededMhz: this.troubleMhz, searchesFloor: isThorough });
    this.troubleMhz = this.troubleIn(first);
    const { checked } = this;
    this.checked = undefined;
    if (first.assessment.verdict !== "fail" || !this.tunable) return this.concluded(first);
    if (checked && --checked.sweepsLeft > 0 && isSameFailure(first.assessment, checked.assessment)) {
      this.checked = checked;
      return this.concluded(first, checked.finding);
    }
    const confirmation = confirm(first, this.plan.judging);
    let step = confirmation.next();
    while (!step.done) {
      const request = step.value === undefined ? {} : { attenuationDb: step.value, putBack: true };
      step = confirmation.next(await this.taker.take(request, { neededMhz: this.troubleMhz }));
    }
    const { sweep, finding } = step.value;
    // What took more attenuation to see cannot be recognised at the usual setting.
    if (finding && sweep.trace.attenuationDb === first.trace.attenuationDb) {
      this.checked = { finding, assessment: sweep.assessment, ...trustIn(finding.origin, checked) };
    }
    return this.concluded(sweep, finding);
  }

  /** One sweep beside the mask's, such as of a harmonic. It is not judged. */
  measure(request: ExtraRequest = {}): Promise<Trace> {
    return this.taker.measure(request);
  }

  /** Sweeps as for `trace` but with more attenuation. Undefined where that cannot be had. */
  async padded(trace: Trace, request: ExtraRequest): Promise<{ trace: Trace; addedDb: number } | undefined> {
    if (!this.tunable || trace.attenuationDb === undefined) return undefined;
    const next = await this.measure({ ...request, attenuationDb: trace.attenuationDb + CHECK_STEP_DB, putBack: true });
    const addedDb = (next.attenuationDb ?? NaN) - trace.attenuationDb;
    return addedDb > 0 ? { trace: next, addedDb } : undefined;
  }

  /** Whose a level is. `levelOf` reads it in dB from a trace. */
  async originOf(trace: Trace, request: ExtraRequest, levelOf: (trace: Trace) => number): Promise<Origin> {
    const padded = await this.padded(trace, request);
    if (!padded) return "unsure";
    const origin = originOf(
      { power: fromDb(levelOf(trace)) },
      { power: fromDb(levelOf(padded.trace)) },
      padded.addedDb,
    );
    return origin === "transmitter" && padded.trace.overloaded ? "unsure" : origin;
  }

  private troubleIn({ trace, assessment }: Judged): number[] {
    if (!this.options.analyzer.settings.pace) return [];
    const faint = faintEmissions(trace, assessment, this.plan.judging).filter((each) => each.isSure && mayFail(each));
    const failing = allBands(assessment).filter(({ state }) => state === "fail");
    return [...failing, ...faint.map(({ window }) => window)].map(({ offsetMhz }) => offsetMhz);
  }

  private concluded({ trace, notes }: Taken, finding?: Finding): Judged {
    const { taker } = this;
    if (!finding) return taker.judged(trace, notes);
    const { origin, proven, attenuationDb } = finding;
    if (origin === "unsure") return taker.judged(trace, [...notes, { code: "unchecked" }]);
    if (origin === "transmitter") {
      const all = attenuationDb === undefined ? notes : [...notes, { code: "own-distortion" as const, attenuationDb }];
      return taker.judged(trace, all, proven);
    }
    const overloaded = taker.judged({ ...trace, overloaded: true });
    const overload = origin === "residual" ? RESIDUAL : ownDistortion(attenuationDb);
    return { ...overloaded, assessment: reworded(overloaded.assessment, { overload }) };
  }
}
