/** An antenna hears everyone, so in a scan from one most misses cannot be laid on this transmitter. */
import { fromDb, toDb } from "../base/decibels.js";
import { lowerEdgeHz } from "../rules/channels.js";
import type { Band, JudgeOptions } from "./assessment.js";
import type { Measurement } from "./measure.js";
import { type FoundStations, meansOf } from "./stations.js";

/** A valley in a station's top, beyond chance, that neither a filter nor a matched line would make. */
const MULTIPATH_FADE_DB = 2;
/** One undeclared station may just share the feed line. */
const MOST_STRANGERS = 1;
/** A sample of the output stands further above the floor than this, and a station heard from afar seldom does. */
const SAMPLE_ABOVE_FLOOR = fromDb(50);
/** Regrowth lies close to the channel and 10 dB or more under its top, falls away, and is much the same on both sides. */
const LEAST_SHOULDER_DB = 20;
const SHOULDER_MHZ = 3;
const SHOULDERS_DIFFER_DB = 6;

/** A combiner adds stations and a mismatched line adds ripple, so either sign alone counts only in a weak signal. */
export function isFromAntenna(measured: Measurement, { stations }: FoundStations, options: JudgeOptions): boolean {
  if (options.sampleResponse || options.filterResponse) return false;
  const known = [options.channel, ...(options.excludeChannels ?? [])];
  const crowded = stations.filter(({ channel }) => !known.includes(channel)).length > MOST_STRANGERS;
  const faded = stations.some(({ channel, whole }) => whole && hasFade(measured, channel));
  const weak = Math.max(...topOf(measured, options.channel)) < measured.scene.floor * SAMPLE_ABOVE_FLOOR;
  return weak ? crowded || faded : crowded && faded;
}

/** Only a shoulder over the limit by more than the ripple is surely ours, and only if its twin matches or is hidden. */
export function doubtAllButShoulders(bands: readonly Band[], measured: Measurement, channel: number): void {
  const top = topOf(measured, channel);
  const rippleDb = toDb(Math.max(...top) / Math.min(...top));
  const near = bands.filter((band) => Math.abs(band.offsetMhz) < SHOULDER_MHZ);
  const fallsAway = (band: Band): boolean =>
    near.every((inner) => {
      const share = inner.offsetMhz / band.offsetMhz;
      return (
        share < 0 ||
        share > 1 ||
        (inner.attenuationDb > LEAST_SHOULDER_DB && inner.attenuationDb < band.attenuationDb + 1)
      );
    });
  const over = near.filter((band) => band.state === "fail" && -band.marginDb > rippleDb && fallsAway(band));
  const matches = (band: Band, twin: Band): boolean =>
    twin.state === "excluded" ||
    twin.doubt === "station" ||
    (over.includes(twin) && Math.abs(twin.marginDb - band.marginDb) < SHOULDERS_DIFFER_DB);
  const paired = over.filter((band) => near.some((twin) => twin.offsetMhz === -band.offsetMhz && matches(band, twin)));
  for (const band of bands) {
    if (band.state !== "fail" || paired.includes(band)) continue;
    band.state = "unresolved";
    band.doubt = "antenna";
  }
}

function hasFade(measured: Measurement, channel: number): boolean {
  const top = topOf(measured, channel);
  const depths = top.map((mean, k) => Math.min(Math.max(...top.slice(0, k + 1)), Math.max(...top.slice(k))) / mean);
  const middleHz = lowerEdgeHz(channel) + 3e6;
  const scatter = measured.scene.shape.scatter(middleHz, middleHz + 500e3, measured.rbwHz);
  return toDb(Math.max(...depths)) > MULTIPATH_FADE_DB + toDb(1 + 4 * scatter);
}

/** Ten slices of a station, clear of its pilot and its edges. */
function topOf({ scene }: Measurement, channel: number): number[] {
  return meansOf(scene.shape, lowerEdgeHz(channel) + 0.5e6, lowerEdgeHz(channel) + 5.5e6, 10);
}
