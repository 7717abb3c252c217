/** How much of a recording is used. */
const USED_S = 0.02;
const MOST_USED = 2 ** 21;
/** A tuner is still settling at first. */
const SETTLING_S = 0.005;

export const usedSamples = (sampleRateHz: number): number => Math.min(MOST_USED, Math.ceil(USED_S * sampleRateHz));

/** The used samples are the last of these, or of as many as there are. */
export const wantedSamples = (sampleRateHz: number): number =>
  usedSamples(sampleRateHz) + Math.ceil(SETTLING_S * sampleRateHz);
