/** Tells a capture from a trace, and loads none of the sums. */
import { isCaptureName } from "../../../drivers/capture/datatypes.js";
import type { Source } from "../../base/source.js";
import type { CaptureOptions } from "./layout.js";

export const HEAD_BYTES = 512;

export const isWav = (head: Buffer): boolean => /^(RIFF|RF64|BW64)....WAVE/s.test(head.toString("latin1", 0, 12));
export const isTar = (head: Buffer): boolean => head.toString("latin1", 257, 262) === "ustar";

/** By what is stated of it, its name or its first bytes. */
export function isCapture(source: Source, { name, sampleRateHz, centreHz, datatype }: CaptureOptions): boolean {
  if ((sampleRateHz ?? centreHz ?? datatype) !== undefined || isCaptureName(name)) return true;
  const head = source.read(0, HEAD_BYTES);
  return isWav(head) || isTar(head);
}
