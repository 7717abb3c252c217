import type { Datatype } from "./datatypes.js";

/** What is said of a recording from outside it. It overrides the file. */
export interface Stated {
  sampleRateHz?: number;
  centreHz?: number;
  datatype?: Datatype;
}

/** A file, or the samples themselves. */
export type Recording = Stated & { name: string } & ({ path: string } | { bytes: Uint8Array });

export interface Receiver {
  /** A receiver that can be tuned, and is not told otherwise, is centred on the channel. */
  record(channelCentreHz: number): Promise<Recording>;
}
