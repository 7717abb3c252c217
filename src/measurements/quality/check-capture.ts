/** From a capture to its quality, and to the verdict that any trace gets. */
import { InputError } from "../../base/errors.js";
import { formatHz } from "../../base/format.js";
import type { Source } from "../../base/source.js";
import { type Analysis, analyze, tooNarrow } from "../../iq/analyze.js";
import { durationS, FLAT_SHARE } from "../../iq/capture.js";
import type { CaptureFacts } from "../../iq/figures.js";
import { readCapture } from "../../iq/formats/index.js";
import { amended } from "../../spectrum/caveats.js";
import { checkTrace } from "../../spectrum/check-file.js";
import type { TraceFile } from "../../spectrum/formats/index.js";
import type { CheckedInput, InputOptions } from "./checked.js";

const TRACE_SETTINGS = ["trace", "rbwHz", "unit", "detector", "frequencyUnit", "decimal", "columns"] as const;

export interface AnalyzedFile extends TraceFile, Omit<Analysis, "levelDbfs" | "swapped"> {
  capture: CaptureFacts;
  bytes: Buffer;
}

export function analyzeFile(source: Source, options: Omit<InputOptions, "mask">): AnalyzedFile {
  const { capture, datatype, recordedS, instrument = "An SDR", warnings, ...file } = readCapture(source, options);
  const { levelDbfs, swapped, trace, ...analysis } = analyze(capture, options);
  const { sampleRateHz, centreHz } = capture;
  if (swapped) warnings.push("I and Q are swapped in this capture, and were put right.");
  if (TRACE_SETTINGS.some((key) => options[key] !== undefined)) {
    warnings.push("The settings for reading a trace, such as its RBW, do not apply to a capture and were not used.");
  }
  const clipped = trace.overloaded === true;
  return {
    ...file,
    ...analysis,
    trace: { ...trace, instrument },
    traces: 1,
    warnings,
    capture: { datatype, sampleRateHz, centreHz, recordedS, usedS: durationS(capture), levelDbfs, clipped, swapped },
  };
}

export function checkCapture(source: Source, options: InputOptions): CheckedInput {
  const file = analyzeFile(source, options);
  const { capture, pilotChannels, quality, curves, noQuality, bytes } = file;
  const narrow = tooNarrow(capture, options.channel);
  if (narrow) throw new InputError(`${options.name}: ${narrow}`);
  const flat =
    `Only the ${formatHz(2 * FLAT_SHARE * capture.sampleRateHz)} around ${formatHz(capture.centreHz)} counts, since a ` +
    "receiver's own filter hides the rest. The whole mask takes 23 MS/s, centred on the channel.";
  const channel = options.channel ?? (pilotChannels.length === 1 ? pilotChannels[0] : undefined);
  const checked = checkTrace(file, { ...options, channel });
  const { reasons, caveats } = checked.assessment;
  const isCropped = reasons.some(({ code }) => code === "narrow-span" || code === "not-covered");
  return {
    ...checked,
    assessment: amended(
      checked.assessment,
      isCropped ? { caveats: [...caveats, { code: "file", message: flat }] } : {},
    ),
    channelChosen: options.channel === undefined,
    bytes,
    iq: { capture, quality, curves, noQuality },
  };
}
