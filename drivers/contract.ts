/** `below` and `above` are bounds, such as "< 0.7 W". Unknown is not zero: it has no value at all. */
export type Reading = {
  name: string;
  unit: string;
  text?: string;
  raw?: string;
  /** Whole sentences, for the end of its limit's alarm. */
  advice?: string;
} & ({ quality: "good" | "below" | "above"; value: number } | { quality: "unknown"; value: null });

/** `average` is a mean of voltages or of decibels; `rms` is a mean of powers. */
export type Detector = "rms" | "average" | "sample" | "peak" | "max-hold" | "negative-peak" | "normal";

/** Logarithmic units only. `dB` is uncalibrated. */
export type LevelUnit = "dBm" | "dBmV" | "dBuV" | "dBuV/m" | "dB";

export interface Trace {
  /** Strictly rising; the spacing may be uneven. */
  frequencyHz: Float64Array;
  /** In `unit`. NaN marks a missing point. */
  levelDb: Float64Array;
  unit: LevelUnit | null;
  rbwHz: number | null;
  /** Only where it is known to differ from 1.0645 × RBW. */
  noiseBandwidthHz?: number;
  detector: Detector | null;
  /** Absent where the instrument has no such flag. */
  overloaded?: boolean;
  /** The most total power that the input takes at these settings. It stands in for a missing overload flag. */
  inputLimitDbm?: number;
  attenuationDb?: number;
  instrument?: string;
  /** How many sweeps were averaged in power. */
  sweeps?: number;
  /** The stretches into which more were averaged, and how many more. */
  revisits?: { startHz: number; stopHz: number; sweeps: number }[];
}

export interface SweepRequest {
  startHz: number;
  stopHz: number;
  /** The finest RBW wanted. A driver widens it where the instrument has too few points, and reports what it used. */
  rbwHz: number;
  /** Sweeps to average in power. */
  average: number;
  attenuationDb?: number;
  /** That attenuation is for this sweep only: the driver then sets the one that it found. */
  putBack?: boolean;
}

export interface Meter {
  /** One poll. A doubtful poll rejects with a DeviceError; it never resolves with a guess. */
  read(): Promise<Reading[]>;
}

export interface Analyzer {
  /** The trace carries the settings that the instrument really used, which may not be those asked for. */
  sweep(request: SweepRequest): Promise<Trace>;
}

/** An RF switch ahead of an analyzer. */
export interface Switch {
  /** The ports that are connected, as the switch itself says. It need look at no others than `ports`. */
  connected(ports: readonly number[]): Promise<number[]>;
  /** Leaves only this port connected, of it and those that were. */
  select(port: number, from: readonly number[]): Promise<void>;
}

/** `closed` is by the far end, and `refused` is the head of an HTTP answer that brings no stream. */
export type Passage = "opened" | "sent" | "received" | "refused" | "closed";

/** Hears of a device's traffic, for a recording. The bytes are only lent. */
export type Tap = (what: Passage, bytes?: Uint8Array) => void;

export type DeviceErrorKind = "connect" | "timeout" | "garbled" | "refused" | "busy" | "closed";

/** Every failure of a link or device, with a message in plain words. */
export class DeviceError extends Error {
  constructor(
    readonly kind: DeviceErrorKind,
    message: string,
  ) {
    super(message);
    this.name = "DeviceError";
  }
}
