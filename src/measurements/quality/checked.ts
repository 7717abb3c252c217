import type { AnalysisOptions } from "../../iq/analyze.js";
import type { CaptureFacts, Findings } from "../../iq/figures.js";
import type { CaptureOptions } from "../../iq/formats/layout.js";
import type { CheckedFile, CheckOptions } from "../../spectrum/check-file.js";

export type InputOptions = CheckOptions & CaptureOptions & AnalysisOptions;

export interface CheckedInput extends CheckedFile {
  /** All of a trace's file, or the samples that were used. */
  bytes: Uint8Array;
  iq?: Findings & { capture: CaptureFacts };
}
