/** A program: answers each recording with its figures. */
import type { Recording } from "../../../drivers/capture/contract.js";
import { InputError, messageOf } from "../../base/errors.js";
import { openBeside, openInput } from "../../base/files.js";
import { sourceOf } from "../../base/source.js";
import { type AnalysisOptions, analyze, tooNarrow } from "../../iq/analyze.js";
import type { Findings } from "../../iq/figures.js";
import { readCapture } from "../../iq/formats/index.js";
import { withKeysForFlags } from "../../iq/wording.js";

export type Job = Recording & AnalysisOptions;
export type Measured = Findings & { levelDbfs: number };
export type Answer = Measured | { error: string };

function measure(job: Job): Answer {
  const { capture } =
    "path" in job
      ? readCapture(openInput(job.path), { ...job, beside: (name) => openBeside(job.path, name) })
      : readCapture(sourceOf(Buffer.from(job.bytes.buffer, job.bytes.byteOffset, job.bytes.length)), job);
  const narrow = tooNarrow(capture, job.channel);
  if (narrow) return { error: narrow };
  const { quality, curves, noQuality, levelDbfs } = analyze(capture, job);
  return { quality, curves, noQuality, levelDbfs };
}

function answerTo(job: Job): Answer {
  try {
    return measure(job);
  } catch (error) {
    const isInput = error instanceof InputError;
    return {
      error: isInput ? withKeysForFlags(error.message) : `${job.name} could not be analysed: ${messageOf(error)}`,
    };
  }
}

process.on("message", (job: Job) => process.send?.(answerTo(job)));
