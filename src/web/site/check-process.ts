/** A program: judges the upload on standard input with the options in its argument, and prints the answer. */
import { setPriority } from "node:os";
import { buffer } from "node:stream/consumers";
import type { z } from "zod";
import { metaNameOf } from "../../../drivers/capture/datatypes.js";
import { InputError } from "../../base/errors.js";
import { type Source, sourceOf } from "../../base/source.js";
import { checkInput } from "../../measurements/quality/check-input.js";
import type { ProofHeading } from "../../report/file-proof.js";
import { ChannelNeeded } from "../../spectrum/check-file.js";
import { readResponse } from "../../spectrum/formats/index.js";
import { plotOf } from "../../spectrum/plot.js";
import type { ApiError, CheckedUpload } from "../api/contract.js";
import type * as requests from "../api/requests.js";

/** With `proof`, the answer is a proof of performance. */
export type Job = z.output<typeof requests.check> & { proof?: ProofHeading };
export type Answer = CheckedUpload | { html: string } | ApiError;

/** Of a long capture, only the start is sent. */
function startOf(sent: Buffer, size: number, name: string): Source {
  return {
    size,
    read(offset, length) {
      if (Math.min(size, offset + length) <= sent.length) return sent.subarray(offset, offset + length);
      throw new InputError(
        `What is needed of ${name} lies past the part that was sent. Run \`maskwatch check\` on it.`,
      );
    },
  };
}

async function judgeUpload(body: Buffer, job: Job): Promise<Answer> {
  const { rbw, noiseFloor, sampleResponseBytes, filterResponseBytes, proof, ...more } = job;
  const { sampleRate, center, fileBytes, metadataBytes, analyzer, ...rest } = more;
  const filterStart = body.length - filterResponseBytes;
  const sampleStart = filterStart - sampleResponseBytes;
  const metadataStart = sampleStart - metadataBytes;
  if (metadataStart <= 0) throw new InputError("The request holds no trace. Send the file itself as the body.");
  const responseIn = (bytes: Buffer, name: string) => (bytes.length ? readResponse(bytes, { name }) : undefined);
  const responses = {
    sampleResponse: responseIn(body.subarray(sampleStart, filterStart), "The sample response"),
    filterResponse: responseIn(body.subarray(filterStart), "The filter response"),
  };
  const floor = noiseFloor === undefined ? undefined : { levelDb: noiseFloor };
  const file = startOf(body.subarray(0, metadataStart), Math.max(metadataStart, fileBytes ?? 0), job.name);
  const capture = { sampleRateHz: sampleRate, centreHz: center, beside: () => (metadataBytes ? file : undefined) };
  const options = { ...rest, ...responses, ...capture, rbwHz: rbw, noiseFloor: floor, instrument: { model: analyzer } };
  const checked = await (metadataBytes
    ? checkInput(sourceOf(body.subarray(metadataStart, sampleStart)), { ...options, name: metaNameOf(job.name) })
    : checkInput(file, options));
  const { format, trace, assessment, channelChosen, iq, bytes } = checked;
  if (proof) return { html: (await import("../../report/file-proof.js")).fileProof(bytes, options, checked, proof) };
  return { format, channelChosen, iq, ...plotOf(trace, assessment, responses) };
}

async function answerTo(body: Buffer, job: Job): Promise<Answer> {
  try {
    return await judgeUpload(body, job);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!(error instanceof ChannelNeeded)) return { error: error.message };
    return { error: error.message.replace(" with --channel", ""), candidates: error.candidates };
  }
}

try {
  setPriority(19);
} catch {
  // A sandbox may forbid it. The file is still judged, only less politely.
}
process.stdout.write(
  JSON.stringify(await answerTo(await buffer(process.stdin), JSON.parse(process.argv[2] ?? "") as Job)),
);
