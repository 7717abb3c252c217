/** A worker thread: analyses the one recording that it is given, and ends. */
import { parentPort, workerData } from "node:worker_threads";
import type { Recording } from "../../../drivers/capture/contract.js";
import { InputError } from "../../base/errors.js";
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

try {
  parentPort?.postMessage(measure(workerData as Job));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  parentPort?.postMessage({ error: withKeysForFlags(error.message) } satisfies Answer);
}
