/** Judges a trace or a capture, whichever it is given. `check` and the dashboard's upload both call this. */
import { type Source, wholeOf } from "../../base/source.js";
import { isCapture } from "../../iq/formats/detect.js";
import { checkFile } from "../../spectrum/check-file.js";
import { MAX_FILE_BYTES } from "../../spectrum/formats/index.js";
import type { CheckedInput, InputOptions } from "./checked.js";

export async function checkInput(source: Source, options: InputOptions): Promise<CheckedInput> {
  if (isCapture(source, options)) return (await import("./check-capture.js")).checkCapture(source, options);
  const bytes = wholeOf(source, options.name, MAX_FILE_BYTES);
  return { ...checkFile(bytes, options), bytes };
}
