/** How fast a recording may be, and how much of it is used. */
import { parseHz } from "../../src/base/quantities.js";

export const LEAST_SAMPLE_RATE_HZ = 6e6;
export const MOST_SAMPLE_RATE_HZ = 250e6;
const USED_S = 0.02;
const MOST_USED = 2 ** 21;
/** A tuner is still settling at first. */
const SETTLING_S = 0.005;

/** In Hz, or in samples a second. */
export const parseSampleRate = (text: string): number | undefined => parseHz(text.replace(/(s\/s|sps)\s*$/i, "Hz"));

export const usedSamples = (sampleRateHz: number): number => Math.min(MOST_USED, Math.ceil(USED_S * sampleRateHz));

/** The used samples are the last of these, or of as many as there are. */
export const wantedSamples = (sampleRateHz: number): number =>
  usedSamples(sampleRateHz) + Math.ceil(SETTLING_S * sampleRateHz);
