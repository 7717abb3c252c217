/** Takes the planned sweep from the instrument, and judges it with the floor that holds for it. */
import type { Analyzer, SweepRequest, Trace } from "../../../drivers/contract.js";
import type { Caveat, Judged, NoiseFloor } from "../../spectrum/assessment.js";
import { amended, reworded } from "../../spectrum/caveats.js";
import { judge } from "../../spectrum/judge.js";
import { withUncertainty } from "../../spectrum/uncertainty.js";
import { calibrationPath, readCalibration } from "./calibration.js";
import { FINE_RBW_HZ, fineSpan, isNarrowMiss, splice } from "./edges.js";
import { overloadOf } from "./overload.js";
import type { Plan, SweeperOptions } from "./plan.js";
import { settle, type Wishes } from "./settle.js";

/** What is left out is as planned for the mask. */
export type ExtraRequest = Partial<SweepRequest>;

/** Judged as if the analyzer had no distortion, so that a miss that it might explain is put to the test. */
export interface Taken extends Judged {
  /** Of how it was taken. */
  notes: Caveat[];
}

export class Taker {
  readonly tunable: boolean;
  private readonly stored: ReturnType<typeof readCalibration>;
  private givenFloor: NoiseFloor | undefined;

  constructor(
    private readonly instrument: Analyzer,
    private readonly options: SweeperOptions,
    private readonly plan: Plan,
  ) {
    this.tunable = !options.analyzer.driver.passive;
    this.stored = readCalibration(calibrationPath(options.config.dataDir, options.id));
  }

  /** One sweep, not judged. It is marked as overloaded where its total power says so. */
  async measure(request: ExtraRequest = {}): Promise<Trace> {
    const { rbw, attenuation, inputLimit } = this.options.analyzer.settings;
    const taken = await this.instrument.sweep({ ...this.plan.request, ...request });
    // For a saved trace, the config says what the file may not.
    const stated = { rbwHz: rbw ?? taken.rbwHz, attenuationDb: taken.attenuationDb ?? attenuation };
    const trace = this.tunable ? taken : { ...taken, ...stated };
    return overloadOf(trace, inputLimit) ? { ...trace, overloaded: true } : trace;
  }

  /** `further` are wishes for this light sweep alone. */
  async take(request: ExtraRequest, further: Partial<Wishes>): Promise<Taken> {
    const { judging, wishes } = this.plan;
    const { channel } = judging;
    const { pace } = this.options.analyzer.settings;
    const taken = (trace: Trace, ...notes: Caveat[]): Taken => ({ ...this.judged(trace, notes, true), notes });
    const measure = (part: ExtraRequest = {}): Promise<Trace> => this.measure({ ...request, ...part });
    const wide = pace
      ? await settle({
          pace: { ...pace, lightSweeps: request.average ?? pace.lightSweeps },
          responses: judging,
          wishes: { ...wishes, ...further },
          measure,
          judge: taken,
        })
      : taken(await measure());
    if (!this.tunable || !isNarrowMiss(wide.trace, wide.assessment)) return wide;
    const fine = await measure({ ...fineSpan(channel), rbwHz: FINE_RBW_HZ });
    const spliced = splice(wide.trace, fine, channel);
    return spliced
      ? taken(spliced, { code: "refined", rbwHz: fine.rbwHz ?? NaN })
      : taken(wide.trace, { code: "unrefined" });
  }

  /** `isLinear` rules the analyzer's distortion out. */
  judged(trace: Trace, notes: readonly Caveat[] = [], isLinear = false): Judged {
    const { judging } = this.plan;
    const { noiseFloor, warning } = this.floorFor(trace);
    const instrument = isLinear ? { ...judging.instrument, interceptDbm: Infinity } : judging.instrument;
    const plain = withUncertainty(trace, judge(trace, { ...judging, noiseFloor, instrument }), judging);
    const unused: Caveat[] = warning ? [{ code: "floor-unused", message: warning }] : [];
    const { inputLimit } = this.options.analyzer.settings;
    const assessment = reworded(amended(plain, { caveats: [...plain.caveats, ...unused, ...notes] }), {
      "rbw-unknown": "The RBW is not known. Give it as analyzer.rbw.",
      overload: trace.overloaded ? overloadOf({ ...trace, overloaded: undefined }, inputLimit) : undefined,
    });
    return { trace, assessment };
  }

  private floorFor(trace: Trace): { noiseFloor?: NoiseFloor; warning?: string } {
    const { request, judging } = this.plan;
    const { noiseFloor: levelDb, attenuation } = this.options.analyzer.settings;
    if (levelDb !== undefined) {
      if (!this.tunable) return { noiseFloor: { levelDb, attenuationDb: attenuation } };
      // The engineer read it with the instrument's own nearest settings, which the first sweep shows.
      const isNear = Math.abs((trace.rbwHz ?? 0) / request.rbwHz - 1) < 0.3;
      const rbwHz = isNear && trace.rbwHz ? trace.rbwHz : request.rbwHz;
      return { noiseFloor: (this.givenFloor ??= { levelDb, rbwHz, attenuationDb: trace.attenuationDb }) };
    }
    const { calibration, warning } = this.stored;
    if (!calibration) return { warning };
    const sameInstrument = !this.tunable || calibration.instrument === trace.instrument;
    if (sameInstrument && calibration.channel === judging.channel) return { noiseFloor: calibration };
    return { warning: "The noise floor was measured with another analyzer or channel. Run maskwatch calibrate again." };
  }
}
