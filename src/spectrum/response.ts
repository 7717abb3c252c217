/** Gain against frequency, as a network analyzer measures S21: a loss is negative. Frequencies rise. */
export interface Response {
  frequencyHz: Float64Array;
  gainDb: Float64Array;
}

export function covers(response: Response, lowHz: number, highHz: number, slackHz: number): boolean {
  const { frequencyHz } = response;
  return (frequencyHz[0] ?? NaN) <= lowHz + slackHz && (frequencyHz.at(-1) ?? NaN) >= highHz - slackHz;
}

/** The gain at each of some rising frequencies: straight lines in dB between the response's points, flat beyond them. */
export function gainsAt(response: Response, atHz: Float64Array): Float64Array {
  const { frequencyHz, gainDb } = response;
  let i = 0;
  return atHz.map((hz) => {
    while (i < frequencyHz.length - 2 && (frequencyHz[i + 1] as number) < hz) i++;
    const [lowHz, lowDb] = [frequencyHz[i] as number, gainDb[i] as number];
    const share = (hz - lowHz) / ((frequencyHz[i + 1] ?? Infinity) - lowHz);
    return lowDb + Math.min(1, Math.max(0, share)) * ((gainDb[i + 1] ?? lowDb) - lowDb);
  });
}

/** What to add to each point: the sample response taken out and the filter response put in. */
export function correctionDb(atHz: Float64Array, sample?: Response, filter?: Response): Float64Array {
  const sampleDb = sample && gainsAt(sample, atHz);
  const filterDb = filter && gainsAt(filter, atHz);
  return atHz.map((_, i) => (filterDb?.[i] ?? 0) - (sampleDb?.[i] ?? 0));
}
