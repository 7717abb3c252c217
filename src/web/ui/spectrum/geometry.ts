/** A plot in the units that it is drawn in: MHz across, and the plot's own negative dB up. */
import { MASK_BANDWIDTH_HZ } from "../../../rules/masks.js";
import type { Band } from "../../../spectrum/assessment.js";
import type { Line, Plot } from "../../api/contract.js";
import type { Point, Range } from "../parts/pen.js";

export const BAND_MHZ = MASK_BANDWIDTH_HZ / 1e6;
const DIVISION_DB = 10;
/** A notch or a dead bin must not squash the rest. */
const MOST_RANGE_DB = 140;

export const pointsOf = ({ frequencyHz, levelDb }: Line): Point[] =>
  frequencyHz.map((hz, i) => [hz / 1e6, levelDb[i] ?? NaN]);

export const spanOf = ({ centreHz }: Band): Range => [centreHz / 1e6 - BAND_MHZ / 2, centreHz / 1e6 + BAND_MHZ / 2];

export const extentOf = ({ trace: { frequencyHz } }: Plot): Range => [
  (frequencyHz[0] ?? 0) / 1e6,
  (frequencyHz.at(-1) ?? 1) / 1e6,
];

/** One range for all the plots. It follows the floor and the mask, which hold still, rather than the noise's dips. */
export function levelRangeOf(plots: readonly Plot[]): Range {
  const levels = (line: (plot: Plot) => Line): number[] =>
    plots.flatMap((plot) => line(plot).levelDb.filter((db) => db !== null));
  const traces = levels(({ trace }) => trace).sort((a, b) => a - b);
  const low = Math.min(
    traces[Math.floor(traces.length / 10)] ?? -100,
    ...levels(({ floor }) => floor),
    ...levels(({ maskLine }) => maskLine),
  );
  const foot = Math.floor((low - 5) / DIVISION_DB) * DIVISION_DB;
  const peak = traces.at(-1) ?? 0;
  // The pilot reaches about channel power on this scale, and must not make the top hunt.
  const top = plots.every(({ scale }) => scale === "mask")
    ? Math.ceil(Math.max(0, peak - 5) / DIVISION_DB) * DIVISION_DB + 5
    : Math.max(foot + 6 * DIVISION_DB, Math.ceil((peak + 5) / DIVISION_DB) * DIVISION_DB);
  return [Math.max(foot, top - MOST_RANGE_DB), top];
}

/** The level of the nearest point; null in a break, or beyond the line's ends. */
export function levelAt({ frequencyHz, levelDb }: Line, mhz: number): number | null {
  const hz = mhz * 1e6;
  const after = frequencyHz.findIndex((each) => each >= hz);
  const [low, high] = [frequencyHz[after - 1], frequencyHz[after]];
  if (low === undefined || high === undefined) return high === hz ? (levelDb[after] ?? null) : null;
  return levelDb[hz - low < high - hz ? after - 1 : after] ?? null;
}

export const bandAt = ({ assessment }: Plot, mhz: number): Band | undefined =>
  assessment.bands.find(({ centreHz }) => Math.abs(centreHz / 1e6 - mhz) <= BAND_MHZ / 2);

/** The stretches of touching bands that are in one state, or in any. */
export function runsOf(bands: readonly Band[], state?: Band["state"]): Range[] {
  const runs: [number, number][] = [];
  for (const [from, to] of bands.filter((band) => band.state === (state ?? band.state)).map(spanOf)) {
    const last = runs.at(-1);
    if (last && from - last[1] < BAND_MHZ / 2) last[1] = to;
    else runs.push([from, to]);
  }
  return runs;
}
