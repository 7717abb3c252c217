/** What the forecast, the extra sweeps and the FCC's clocks add to a transmitter's status. Each `message` stands alone. */
import type { MeasurementDue, Silence } from "../../rules/deadlines.js";
import type { Cause } from "../../spectrum/cause.js";
import type { Forecast } from "../../spectrum/forecast.js";

export type ForecastStatus = Forecast;

export interface HarmonicStatus {
  order: 2 | 3;
  /** `floor`: nothing stands out of the analyzer's noise, and `attenuationDb` is a lower bound. */
  state: "pass" | "fail" | "floor" | "unresolved";
  /** Of the strongest 500 kHz, against the channel's power. Null where it could not be swept. */
  frequencyHz: number | null;
  attenuationDb: number | null;
  limitDb: number;
  message: string;
}

export interface GpsLevel {
  band: string;
  /** Of the strongest 500 kHz that a harmonic puts in the band. There is no limit to compare it with. */
  attenuationDb: number;
  isLowerBound: boolean;
  /** The sample path's gain there is known, and taken out. */
  corrected: boolean;
}

export interface HarmonicsStatus {
  time: string;
  stale: boolean;
  orders: HarmonicStatus[];
}

export interface GpsStatus {
  /** From the config. */
  filterRatingDb: number | null;
  filterDescription: string | null;
  requiredRatingDb: number;
  /** Empty without a fresh harmonic sweep. */
  levels: GpsLevel[];
  message: string;
}

export interface PilotStatus {
  time: string;
  stale: boolean;
  /** `unresolved`: the uncertainty spans the tolerance. `unmeasured`: no pilot was found, or the sweep failed. */
  state: "pass" | "fail" | "unresolved" | "unmeasured";
  expectedHz: number;
  toleranceHz: number;
  /** These three are null when unmeasured. */
  frequencyHz: number | null;
  errorHz: number | null;
  uncertaintyHz: number | null;
  message: string;
}

/** Days are YYYY-MM-DD in the site's time zone. */
export interface FrequencyMeasurement {
  day: string;
  source: "pilot" | "entry";
  errorHz?: number;
  uncertaintyHz?: number;
  user?: string;
  note?: string;
}

export interface ClocksStatus {
  /** The computer's date is in doubt, so the days are counted on from the last date that was believed. */
  dateInDoubt: boolean;
  /** Null while on the air. */
  silence: Silence | null;
  frequency: MeasurementDue & { last: FrequencyMeasurement | null };
}

/** Each is null where it is not configured, does not apply, or has no result yet. */
export interface InsightStatus {
  cause: Cause | null;
  forecast: ForecastStatus | null;
  harmonics: HarmonicsStatus | null;
  /** Only on the channels that 47 CFR 74.794(b) lists. */
  gps: GpsStatus | null;
  pilot: PilotStatus | null;
  clocks: ClocksStatus | null;
}
