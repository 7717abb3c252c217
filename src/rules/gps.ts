/** Protection of GPS from harmonics, 47 CFR 74.794(b). */

export const GPS_RULE = "47 CFR 74.794(b)";
/** A filter's attenuation in the GPS bands. It is not a limit on what is emitted. */
export const GPS_FILTER_DB = 85;

export const GPS_BANDS = [
  { name: "L5", startHz: 1164e6, stopHz: 1215e6 },
  { name: "L2", startHz: 1215e6, stopHz: 1240e6 },
  { name: "L1", startHz: 1559e6, stopHz: 1610e6 },
] as const;

/** As the rule lists them. Channel 25's third harmonic touches L1 too, yet is left out. */
const CHANNELS = [22, 23, 24, 32, 33, 34, 35, 36, 38, 65, 66, 67, 68, 69];

export function needsGpsFilter(channel: number): boolean {
  return CHANNELS.includes(channel);
}
