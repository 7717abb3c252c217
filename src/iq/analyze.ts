/** Samples in; a trace and the signal's quality out. */
import { LEAST_SAMPLE_RATE_HZ } from "../../drivers/capture/amounts.js";
import type { Trace } from "../../drivers/contract.js";
import { evenlySpaced, toDb } from "../base/decibels.js";
import { formatHz } from "../base/format.js";
import { CHANNEL_WIDTH_HZ, CHANNELS, lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { type Capture, FLAT_SHARE } from "./capture.js";
import { demodulate } from "./demodulate.js";
import { diagnose, type Findings, GOOD_SNR_DB, lineDistanceM, USUAL_VELOCITY_FACTOR } from "./figures.js";
import { type Levels, levelsOf, restored, UNCORRECTED } from "./levels.js";
import { HALF_BAND_HZ } from "./signal.js";
import { PILOT_SEARCH_HZ, pilotNear, synchronize } from "./sync.js";
import { mirrored, type Spectrum, spectrumOf } from "./welch.js";

/** So little lies in the outermost part of a channel that a capture may miss it. */
const SPARE_EDGE_HZ = 100e3;
/** Rounding that is nearer than this to the noise makes a quarter of it or more. */
const CLEAR_OF_ROUNDING_DB = 6;

export interface Analysis extends Findings {
  /** Of the part that the receiver passes flat. */
  trace: Trace;
  levelDbfs: number;
  swapped: boolean;
  /** Those that show an 8-VSB pilot. */
  pilotChannels: number[];
}

export interface AnalysisOptions {
  /** Without it, the one channel that shows a pilot. */
  channel?: number;
  velocityFactor?: number;
}

const middleHz = (channel: number): number => lowerEdgeHz(channel) + CHANNEL_WIDTH_HZ / 2;

/** Why the capture cannot hold a whole channel, or this one. */
export function tooNarrow(tuning: Pick<Capture, "sampleRateHz" | "centreHz">, channel?: number): string | undefined {
  const { sampleRateHz, centreHz } = tuning;
  if (sampleRateHz < LEAST_SAMPLE_RATE_HZ) {
    return `The capture is too narrow: ${formatHz(sampleRateHz)} of a 6 MHz channel. Record at 8 MS/s or more, which an RTL-SDR cannot do.`;
  }
  if (channel === undefined) return undefined;
  if (Math.abs(middleHz(channel) - centreHz) + CHANNEL_WIDTH_HZ / 2 - SPARE_EDGE_HZ <= sampleRateHz / 2)
    return undefined;
  return (
    `The capture runs from ${formatHz(centreHz - sampleRateHz / 2)} to ${formatHz(centreHz + sampleRateHz / 2)}, and ` +
    `does not cover channel ${channel}, ${formatHz(lowerEdgeHz(channel))} to ${formatHz(upperEdgeHz(channel))}. ` +
    `Check the channel, or tune to ${formatHz(middleHz(channel))}.`
  );
}

export function analyze(capture: Capture, options: AnalysisOptions = {}): Analysis {
  const { samples, sampleRateHz, centreHz } = capture;
  const nominalHz = (channel: number): number => middleHz(channel) - HALF_BAND_HZ - centreHz;
  const levels = levelsOf(capture);
  // Tuned to a pilot, the mean is that pilot.
  const isOnPilot = CHANNELS.some((each) => Math.abs(nominalHz(each)) < PILOT_SEARCH_HZ);
  const correction = isOnPilot ? UNCORRECTED : levels.correction;
  const work = new Float64Array(samples.length);
  const spectrum = spectrumOf(restored(samples, correction, work), sampleRateHz);
  const views = [spectrum, mirrored(spectrum)];

  const pilots = CHANNELS.filter((channel) => !tooNarrow(capture, channel))
    .flatMap((channel) =>
      views.flatMap((view) => {
        const peak = pilotNear(view, nominalHz(channel));
        return peak ? { ...peak, channel, swapped: view !== spectrum } : [];
      }),
    )
    .sort((a, b) => b.prominence - a.prominence);
  // A spur can stand where a pilot would, but has no symbol clock beside it.
  const signals = pilots
    .filter(({ channel }) => channel === (options.channel ?? channel))
    .flatMap(({ channel, swapped, hz }) => {
      const found = synchronize(restored(samples, correction, work, swapped), sampleRateHz, hz);
      return found ? { ...found, channel, swapped } : [];
    });
  const [signal] = signals;
  const swapped = signal?.swapped ?? false;
  const pilotChannels = [...new Set(signals.map(({ channel }) => channel))].sort((a, b) => a - b);
  const trace = traceOf(views[Number(swapped)] ?? spectrum, capture, levels.clipped);
  const seen = { trace, levelDbfs: levels.levelDbfs, swapped, pilotChannels };
  const none = (noQuality: string): Analysis => ({ ...seen, quality: null, curves: null, noQuality });

  if (pilotChannels.length > 1) return none("The capture holds several 8-VSB signals. Name the channel.");
  if (!signal) {
    const cause = "It is noise or another kind of signal, such as ATSC 3.0, or the stated rate or centre is wrong.";
    return none(tooNarrow(capture, options.channel) ?? `No 8-VSB pilot and symbol clock were found. ${cause}`);
  }
  const demodulated = demodulate(signal.values, signal.pilotHz / signal.symbolRateHz);
  if (!demodulated) {
    const cause = "The SNR is under about 18 dB, an echo is very strong, or the receiver dropped samples.";
    return none(`The signal is 8-VSB, but its eight levels cannot be told apart. ${levels.clipped ? CLIPPED : cause}`);
  }
  const { velocityFactor = USUAL_VELOCITY_FACTOR } = options;
  const { curves, echoes, ...figures } = demodulated;
  const measured = {
    ...figures,
    pilotOffsetHz: signal.pilotHz - nominalHz(signal.channel),
    echoes: echoes.map((echo) => ({ ...echo, distanceM: lineDistanceM(echo.delayUs, velocityFactor) })),
    velocityFactor,
  };
  const fault = receiverFault(capture, levels, figures.equalizedSnrDb);
  return { ...seen, quality: { ...measured, ...diagnose(measured, fault) }, curves, noQuality: null };
}

const CLIPPED = "The receiver clips, which lowers the SNR. Lower its gain, or add a pad.";

function receiverFault({ step, sampleRateHz }: Capture, levels: Levels, snrDb: number): string | undefined {
  if (levels.clipped) return CLIPPED;
  const roundingDb = toDb((step ** 2 / 6) * ((2 * HALF_BAND_HZ) / sampleRateHz));
  if (levels.levelDbfs - roundingDb > Math.min(snrDb, GOOD_SNR_DB) + CLEAR_OF_ROUNDING_DB) return undefined;
  return "The signal fills so few of the receiver's bits that their rounding lowers the SNR. Raise its gain.";
}

function traceOf(spectrum: Spectrum, { centreHz }: Capture, overloaded: boolean): Trace {
  const { power, binHz, rbwHz, noiseBandwidthHz, frames } = spectrum;
  const [middle, reach] = [power.length / 2, Math.floor(FLAT_SHARE * power.length)];
  return {
    frequencyHz: evenlySpaced(centreHz - reach * binHz, centreHz + reach * binHz, 2 * reach + 1),
    levelDb: power.subarray(middle - reach, middle + reach + 1).map((each) => toDb(Math.max(each, 1e-30))),
    unit: "dB",
    rbwHz,
    noiseBandwidthHz,
    detector: "rms",
    overloaded,
    sweeps: frames,
  };
}
