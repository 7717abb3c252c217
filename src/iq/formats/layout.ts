import type { Stated } from "../../../drivers/capture/contract.js";
import type { Source } from "../../base/source.js";

export interface CaptureOptions extends Stated {
  name: string;
  /** Opens a file in the same folder, such as the other of a SigMF pair. Undefined where there is none. */
  beside?(name: string): Source | undefined;
}

/** Where a format keeps its samples, and what it says of them. */
export interface Layout extends Stated {
  format: string;
  source: Source;
  /** In bytes. */
  start: number;
  /** Where it is stated. Otherwise they run to the end of the file. */
  length?: number;
  /** The file must be this long to hold all that its header or metadata tell of. */
  leastSize?: number;
  /** Interleaved receivers, of which the first is read. */
  channels?: number;
  instrument?: string;
  notes?: string[];
}

export const baseName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
