/** Finds a steady carrier in a trace: a spur, or the 8-VSB pilot. */
import type { PowerCurve } from "./curve.js";

export interface Tone {
  hz: number;
  /** The power of its highest point. */
  peak: number;
  /** Its power above its surroundings, summed over frequency. */
  area: number;
}

/** In resolution bandwidths: how far a tone spreads each way, and how much beyond that is taken as its surroundings. */
const SPREAD = 2;
const SURROUNDINGS = 4;

/** The highest point between two frequencies, if it stands over what lies on both sides of it. */
export function strongestTone(
  curve: PowerCurve,
  lowHz: number,
  highHz: number,
  rbwHz: number | null,
): Tone | undefined {
  const { frequencyHz, power } = curve;
  let [peakHz, peak] = [NaN, 0];
  frequencyHz.forEach((hz, i) => {
    if (hz >= lowHz && hz <= highHz && (power[i] as number) > peak) [peakHz, peak] = [hz, power[i] as number];
  });
  const widthHz = Math.max(rbwHz ?? 0, curve.usualStepHz());
  const [fromHz, toHz] = [peakHz - SPREAD * widthHz, peakHz + SPREAD * widthHz];
  const besideHz = SURROUNDINGS * widthHz;
  const around = Math.max(curve.over(fromHz - besideHz, fromHz).mean, curve.over(toHz, toHz + besideHz).mean);
  const area = (curve.over(fromHz, toHz).mean - around) * (toHz - fromHz);
  if (!(area > 0)) return undefined;
  let [moment, weight] = [0, 0];
  frequencyHz.forEach((hz, i) => {
    const excess = (power[i] as number) - around;
    if (hz < fromHz || hz > toHz || !(excess > 0)) return;
    moment += (hz - peakHz) * excess;
    weight += excess;
  });
  return { hz: peakHz + moment / weight, peak, area };
}
