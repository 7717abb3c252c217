/** Tells a capture from a trace, and loads none of the sums. */
import { extensionOf, isCaptureName } from "../../../drivers/capture/datatypes.js";
import type { Source } from "../../base/source.js";
import type { CaptureOptions } from "./layout.js";

export const HEAD_BYTES = 512;

export const isWav = (head: Buffer): boolean => /^(RIFF|RF64|BW64)....WAVE/s.test(head.toString("latin1", 0, 12));
export const isTar = (head: Buffer): boolean => head.toString("latin1", 257, 262) === "ustar";

/** By what is stated of it, its name or its first bytes. */
export function isCapture(source: Source, { name, sampleRateHz, centreHz, datatype }: CaptureOptions): boolean {
  const head = source.read(0, HEAD_BYTES);
  const isText = /^[\s!-~]+$/.test(head.toString("latin1"));
  const isSaidToBe = (sampleRateHz ?? centreHz ?? datatype) !== undefined || isCaptureName(name);
  return extensionOf(name).startsWith("sigmf") || (!isText && (isSaidToBe || isWav(head) || isTar(head)));
}
