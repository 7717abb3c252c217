/** What a swept analyzer makes of the stations at its input: its filter, its noise, its distortion and its phase noise. */
import type { Detector, SweepRequest, Trace } from "../../drivers/contract.js";
import { evenlySpaced, fromDb, toDb } from "../base/decibels.js";
import { combine, gaussian, DATA_WIDTH_HZ, secondOrderShape, thirdOrderShape, type Tone } from "./emission.js";
import { Random } from "./random.js";
import type { Station } from "./station.js";

export interface FrontEndSettings {
  /** What the stations bring to the input together, at their nominal power. */
  inputDbm: number;
  /** This and the next three are at the mixer, after the attenuator. */
  noiseDbmPerHz: number;
  thirdOrderInterceptDbm: number;
  secondHarmonicInterceptDbm: number;
  overloadDbm: number;
  /** At 1 MHz from a carrier. It falls by 20 dB a decade, as far as `phaseNoiseLevelFromHz`. */
  phaseNoiseDbcPerHz: number;
  phaseNoiseLevelFromHz: number;
  /** A spur of its own, behind the attenuator. */
  residual?: { hz: number; dbm: number };
  /** What `trace` calls it. */
  instrument?: string;
  /** A load in place of the sample cable. */
  terminated: boolean;
  /** The gain of the coupler, cable and any notch. */
  sampleGainDb?: (hz: number) => number;
}

export interface Tuning {
  rbwHz: number;
  attenuationDb: number;
  detector: Detector;
  /** Independent readings behind each point. */
  samples?: number;
}

const DEFAULTS: FrontEndSettings = {
  inputDbm: -5,
  noiseDbmPerHz: -160,
  thirdOrderInterceptDbm: 20,
  secondHarmonicInterceptDbm: 70,
  overloadDbm: 0,
  phaseNoiseDbcPerHz: -140,
  phaseNoiseLevelFromHz: Infinity,
  terminated: false,
};
const model = (
  instrument: string,
  noiseDbmPerHz: number,
  thirdOrderInterceptDbm: number,
  phaseNoiseDbcPerHz: number,
  overloadDbm: number,
) => ({ instrument, noiseDbmPerHz, thirdOrderInterceptDbm, phaseNoiseDbcPerHz, overloadDbm });
/** Real analyzers, as specified or guessed. Kept apart from the verdict's own figures, so that a slip there shows. */
export const FRONT_ENDS = {
  "tinysa-ultra": model("tinySA4_v1.4-simulated", -147, 15, -115, -10),
  "tinysa-high": model("tinySA_v1.4-simulated", -160, -5, -115, -29),
  "rf-explorer": model("RF Explorer, simulated", -150, -5, -115, -10),
  "siglent-ssa": model("Siglent Technologies,SSA3021X,SIMULATED", -136.5, 10, -115, 0),
  "rigol-dsa": model("Rigol Technologies,DSA815,SIMULATED", -132.5, 10, -110, 0),
  "keysight-x": model("Keysight Technologies,N9020B,SIMULATED", -151.5, 20, -135, 0),
} satisfies Record<string, Partial<FrontEndSettings>>;
/** Nearer a carrier than this, the synthesizer's loop holds the phase noise level. */
const LOOP_HZ = 450e3;
export const DEFAULT_ATTENUATION_DB = 10;
const USUAL_SAMPLES = 40;
/** Of a Gaussian filter, over its 3 dB width. */
const SIGMA = 0.42466;
const NOISE_BANDWIDTH = 1.0645;
/** Where the filter is sampled, in standard deviations. */
const TAPS = [-3, -2, -1, 0, 1, 2, 3];
/** How each detector reads noise, against its true power. */
const BIAS_DB: Partial<Record<Detector, number>> = {
  average: -2.51,
  peak: 6,
  "max-hold": 8,
  normal: 4,
  "negative-peak": -15,
};

export class FrontEnd {
  /** May be changed between sweeps. */
  readonly settings: FrontEndSettings;
  private random: Random;

  constructor(
    readonly stations: readonly Pick<Station, "powerW" | "emission">[],
    { seed, ...settings }: Partial<FrontEndSettings> & { seed?: number } = {},
  ) {
    this.settings = { ...DEFAULTS, ...settings };
    this.random = new Random(seed);
  }

  reseed(seed: number): void {
    this.random = new Random(seed);
  }

  /** One sweep over evenly spaced frequencies, in dBm at the input. */
  measure(frequencyHz: Float64Array, tuning: Tuning): { levelDb: Float64Array; overloaded: boolean } {
    const { settings } = this;
    const { rbwHz, detector, samples = detector === "sample" ? 1 : USUAL_SAMPLES } = tuning;
    const emission = combine(settings.terminated ? [] : this.stations.map((station) => station.emission()));
    const mwPerW = fromDb(settings.inputDbm) / this.stations.reduce((sum, station) => sum + station.powerW, 0);
    const coupling = (hz: number): number => mwPerW * fromDb(settings.sampleGainDb?.(hz) ?? 0);
    const atInput = ({ hz, powerW }: Tone): Line => ({ hz, mw: powerW * coupling(hz) });
    const [tones, signals] = [emission.tones.map(atInput), emission.signals.map(atInput)];
    const pad = fromDb(tuning.attenuationDb);
    if (settings.residual) tones.push({ hz: settings.residual.hz, mw: fromDb(settings.residual.dbm) * pad });
    const phaseNoise = this.phaseNoise(signals);
    const distortion = this.distortion(signals, pad);
    const noisePerHz = fromDb(settings.noiseDbmPerHz) * pad;

    // All but the sample detector take in the whole stretch between one point and the next.
    const bucketHz = detector === "sample" ? 0 : (frequencyHz[1] ?? 0) - (frequencyHz[0] ?? 0);
    const sigmaHz = Math.hypot(SIGMA * rbwHz, bucketHz / Math.sqrt(12));
    const taps = TAPS.map((sigmas) => ({ offsetHz: sigmas * sigmaHz, weight: gaussian(sigmas, 1) }));
    const bias = fromDb(BIAS_DB[detector] ?? 0);
    const levelDb = frequencyHz.map((hz) => {
      let emitted = 0;
      for (const { offsetHz, weight } of taps) emitted += weight * emission.density(hz + offsetHz);
      let perHz =
        (emitted * coupling(hz) + distortion(hz) + phaseNoise(hz) + noisePerHz) *
        bias *
        this.random.noisePower(samples);
      for (const tone of tones) perHz += tone.mw * gaussian(hz - tone.hz, sigmaHz);
      return toDb(perHz * NOISE_BANDWIDTH * rbwHz);
    });
    return { levelDb, overloaded: signals.reduce((sum, { mw }) => sum + mw, 0) > fromDb(settings.overloadDbm) * pad };
  }

  /** What an RMS analyzer with points to spare would give, with no wire between. */
  trace({ startHz, stopHz, rbwHz, average, attenuationDb = DEFAULT_ATTENUATION_DB }: SweepRequest): Trace {
    const frequencyHz = evenlySpaced(startHz, stopHz, Math.ceil((2 * (stopHz - startHz)) / rbwHz) + 1);
    const tuning = { rbwHz, attenuationDb, detector: "rms" } as const;
    const measured = this.measure(frequencyHz, { ...tuning, samples: USUAL_SAMPLES * average });
    return { frequencyHz, ...measured, ...tuning, unit: "dBm", sweeps: average, instrument: this.settings.instrument };
  }

  /** The oscillator's skirt on each part of each signal, in milliwatts per hertz at the input. No attenuation moves it. */
  private phaseNoise(signals: readonly Line[]): (hz: number) => number {
    const { phaseNoiseDbcPerHz, phaseNoiseLevelFromHz: levelHz } = this.settings;
    const scale = (fromDb(phaseNoiseDbcPerHz) * 1e12) / DATA_WIDTH_HZ;
    // The skirt's shape, summed from the carrier out to an offset.
    const upTo = (offsetHz: number): number => {
      const hz = Math.abs(offsetHz);
      const falling = 1 / LOOP_HZ - 1 / Math.min(Math.max(hz, LOOP_HZ), levelHz);
      return (
        Math.sign(offsetHz) *
        (Math.min(hz, LOOP_HZ) / LOOP_HZ ** 2 + falling + Math.max(0, hz - levelHz) / levelHz ** 2)
      );
    };
    return (hz) => {
      let perHz = 0;
      for (const { hz: centreHz, mw } of signals) {
        perHz += mw * (upTo(hz - centreHz + DATA_WIDTH_HZ / 2) - upTo(hz - centreHz - DATA_WIDTH_HZ / 2));
      }
      return perHz * scale;
    };
  }

  /** The mixer's products, in milliwatts per hertz at the input. Attenuation lowers them and not the signals. */
  private distortion(signals: readonly Line[], pad: number): (hz: number) => number {
    const thirdMw = fromDb(this.settings.thirdOrderInterceptDbm) * pad;
    const secondMw = fromDb(this.settings.secondHarmonicInterceptDbm) * pad;
    const products = new Map<number, number>();
    for (const a of signals) {
      for (const b of signals) {
        for (const c of signals) {
          const hz = a.hz + b.hz - c.hz;
          products.set(hz, (products.get(hz) ?? 0) + (2 * a.mw * b.mw * c.mw) / thirdMw ** 2);
        }
      }
    }
    const thirds = [...products].map(([hz, mw]) => ({ hz, mw }));
    return (hz) => {
      let perHz = 0;
      for (const product of thirds) perHz += product.mw * thirdOrderShape(hz - product.hz);
      for (const signal of signals) perHz += ((2 * signal.mw ** 2) / secondMw) * secondOrderShape(hz - 2 * signal.hz);
      return perHz;
    };
  }
}

interface Line {
  hz: number;
  mw: number;
}
