/** A program: judges the upload on standard input with the options in its argument, and prints the answer. */
import { setPriority } from "node:os";
import { buffer } from "node:stream/consumers";
import type { z } from "zod";
import { InputError } from "../../errors.js";
import { ChannelNeeded, checkFile } from "../../spectrum/check-file.js";
import { readResponse } from "../../spectrum/formats/index.js";
import { plotOf } from "../../spectrum/plot.js";
import type { ApiError, CheckedUpload } from "../api/contract.js";
import type * as requests from "../api/requests.js";

export type Job = z.output<typeof requests.check>;
export type Answer = CheckedUpload | ApiError;

function judgeUpload(body: Buffer, job: Job): CheckedUpload {
  const { rbw, noiseFloor, sampleResponseBytes, filterResponseBytes, ...options } = job;
  const filterStart = body.length - filterResponseBytes;
  const sampleStart = filterStart - sampleResponseBytes;
  if (sampleStart <= 0) throw new InputError("The request holds no trace. Send the file itself as the body.");
  const responseIn = (bytes: Buffer, name: string) => (bytes.length ? readResponse(bytes, { name }) : undefined);
  const responses = {
    sampleResponse: responseIn(body.subarray(sampleStart, filterStart), "The sample response"),
    filterResponse: responseIn(body.subarray(filterStart), "The filter response"),
  };
  const { format, trace, assessment, channelChosen } = checkFile(body.subarray(0, sampleStart), {
    ...options,
    ...responses,
    rbwHz: rbw,
    noiseFloor: noiseFloor === undefined ? undefined : { levelDb: noiseFloor },
  });
  return { format, channelChosen, ...plotOf(trace, assessment, responses) };
}

function answerTo(body: Buffer, job: Job): Answer {
  try {
    return judgeUpload(body, job);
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
process.stdout.write(JSON.stringify(answerTo(await buffer(process.stdin), JSON.parse(process.argv[2] ?? "") as Job)));
