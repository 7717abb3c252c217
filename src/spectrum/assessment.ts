import type { Trace } from "../../drivers/contract.js";
import type { Span } from "../../drivers/sweeps.js";
import type { Mask } from "../rules/masks.js";
import type { LimitCause } from "./instrument-limit.js";
import type { Stated } from "./instruments.js";
import type { Response } from "./response.js";

export const VERDICTS = ["pass", "fail", "inconclusive", "no-signal"] as const;
export type Verdict = (typeof VERDICTS)[number];

export const BAND_STATES = ["pass", "fail", "unresolved", "excluded"] as const;
export type BandState = (typeof BAND_STATES)[number];

export const SOURCES = ["direct", "before-filter"] as const;

/** What, other than this transmitter, may be behind an unresolved band. */
export type Doubt =
  | LimitCause
  | "wide-rbw"
  | "overload"
  | "detector"
  | "station"
  | "skirt"
  | "gap"
  | "response"
  | "antenna"
  | "tuning"
  | "estimate";

export type ReasonCode =
  | Doubt
  | "violation"
  | "no-signal"
  | "not-covered"
  | "narrow-span"
  | "both-excluded"
  | "rbw-unknown"
  | "sparse"
  | "cut-short"
  | "filter-mismatch"
  | "before-filter";

/** Why a verdict is not a pass, and what to change. */
export interface Reason {
  code: ReasonCode;
  message: string;
}

/** What the reader should know beside the reasons. It changes no verdict; caveats.ts words it. */
export type Caveat =
  | { code: "estimate" | "channel-gap" | "unchecked" | "unrefined" }
  | { code: "excluded"; channels: readonly number[] }
  /** Counts of bands, and the age of the sample from ahead of the filter where it is not of the same verdict. */
  | { code: "two-samples"; measured: number; estimated: number; compared: number; ageMs?: number }
  | { code: "coarse-filter"; stepHz: number }
  | { code: "refined"; rbwHz: number }
  | { code: "own-distortion"; attenuationDb: number | undefined }
  /** In the words of whatever found it. */
  | { code: "floor-unused" | "odd-channel" | "file" | "unjoined"; message: string };

export const CAUSES = ["compression", "filter-drift", "spur", "no-filter", "other-station", "unclear"] as const;

export interface Cause {
  kind: (typeof CAUSES)[number];
  /** Whole sentences, worded as a suggestion. */
  message: string;
  /** Of a spur. */
  frequencyHz?: number;
  /** Of another station, where it is known. */
  channel?: number;
  /** With compression, where the power before it is known. */
  powerChangeDb?: number;
}

/** The level per point with the input terminated. It holds only for the settings at which it was measured. */
export interface NoiseFloor {
  levelDb: number;
  rbwHz?: number;
  attenuationDb?: number;
}

export interface JudgeOptions {
  channel: number;
  mask: Mask;
  noiseFloor?: NoiseFloor;
  /** Declared neighbours. */
  excludeChannels?: readonly number[];
  sampleResponse?: Response;
  filterResponse?: Response;
  /** Only this transmitter, and any declared neighbour, reaches the sample. */
  soleSignal?: boolean;
  /** In place of what follows from the trace's `instrument`. */
  instrument?: Stated;
}

export interface Band {
  /** Of the band's centre from the nearer channel edge; negative below the channel. */
  offsetMhz: number;
  centreHz: number;
  /** NaN (null in JSON) where the band has no points. */
  attenuationDb: number;
  limitDb: number;
  marginDb: number;
  state: BandState;
  doubt?: Doubt;
  /** Much of it may be the instrument's own noise, distortion or phase noise, so its figures are lower bounds. */
  nearFloor: boolean;
  /** The instrument's limit as an attenuation in this band, after corrections: the deepest that can be seen here. */
  floorDb: number;
  /** The sample that it is from. This and the next are added after judge(), and old stored sweeps have neither. */
  source?: (typeof SOURCES)[number];
  /** Three standard deviations of the sweep's own scatter. The instrument's calibration is not in it. */
  uncertaintyDb?: number;
}

export interface Assessment {
  verdict: Verdict;
  channel: number;
  mask: Mask;
  /** `distorted` is power in the channel that is not shaped like TV; `unknown` is a channel that the trace misses. */
  signal: "present" | "absent" | "distorted" | "unknown";
  /** Null where the unit or the RBW is not known, or the trace is uncalibrated. */
  channelPowerDbm: number | null;
  /** In the trace's own unit. */
  channelPowerDb: number | null;
  /** Subtract a corrected point's level from this for its attenuation in 500 kHz. */
  referenceDb: number | null;
  marginDb: number | null;
  marginIsLowerBound: boolean;
  /** The band or window behind `marginDb`. */
  worst: Band | null;
  /** The worst of those that are truly measured: what margin warnings, trends and reports use. */
  worstClear: Band | null;
  /** In rising frequency. */
  bands: Band[];
  /** Centred on narrow emissions, where that is worse than the bands. They count as bands do. Old stored sweeps have none. */
  windows?: Band[];
  /** What the bands span, and so all that a pass speaks for. Old stored sweeps do not say. */
  covered?: Span | null;
  /** The per-point level that was taken as the floor, and whether it was given or is the quietest band's. */
  floor: { levelDb: number; known: boolean } | null;
  /** A filter response was put in, so the result is worked out and not measured after the filter. */
  estimate: boolean;
  excludedChannels: number[];
  otherStations: { channel: number; relativeDb: number | null }[];
  reasons: Reason[];
  caveats: Caveat[];
  /** The reasons and then the caveats, in words. Only for showing: go by the codes. */
  warnings: string[];
  /** Of a checked file, or of a `worstClear` from another sample than the trace; judge() leaves it out. */
  cause?: Cause | null;
}

export interface Judged {
  trace: Trace;
  assessment: Assessment;
}
