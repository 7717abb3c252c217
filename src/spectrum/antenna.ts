/** An antenna hears everyone, so in a scan from one most misses cannot be laid on this transmitter. */
import { fromDb, toDb } from "../base/decibels.js";
import { lowerEdgeHz } from "../rules/channels.js";
import type { Band, JudgeOptions } from "./assessment.js";
import { meansOf } from "./channel-shape.js";
import type { Measurement } from "./measure.js";
import type { FoundStations } from "./stations.js";

/** A valley in a station's top, beyond chance, that neither a filter nor a matched line would make. */
const MULTIPATH_FADE_DB = 2;
/** One undeclared station may just share the feed line. */
const MOST_STRANGERS = 1;
/** A sample of the output stands further above the floor than this, and a station heard from afar seldom does. */
const SAMPLE_ABOVE_FLOOR = fromDb(50);
/** Too weak to show even a shoulder, so one other station is sign enough. */
const FAINT_ABOVE_FLOOR = fromDb(35);
/** Regrowth lies close to the channel and 10 dB or more under its top, falls away, and is much the same on both sides. */
const LEAST_SHOULDER_DB = 20;
const SHOULDER_MHZ = 3;
const SKIRT_MHZ = 5;
const LEAST_SKIRT_FALL_DB = 12;
const SHOULDERS_DIFFER_DB = 6;

/** A combiner adds stations and a mismatched line adds ripple, so either sign alone counts only in a weak signal. */
export function isFromAntenna(measured: Measurement, { stations }: FoundStations, options: JudgeOptions): boolean {
  if (options.sampleResponse || options.filterResponse) return false;
  const known = [options.channel, ...(options.excludeChannels ?? [])];
  const strangers = stations.filter(({ channel }) => !known.includes(channel)).length;
  const faded = stations.some(({ channel, whole }) => whole && hasFade(measured, channel));
  const height = Math.max(...topOf(measured, options.channel)) / measured.scene.floor;
  const crowded = strangers > (height < FAINT_ABOVE_FLOOR ? 0 : MOST_STRANGERS);
  return height < SAMPLE_ABOVE_FLOOR ? crowded || faded : crowded && faded;
}

/** Only a shoulder over the limit by more than the ripple is surely ours, and only if its twin matches or is hidden. */
export function antennaDoubt(bands: readonly Band[], measured: Measurement, channel: number): (band: Band) => Band {
  const top = topOf(measured, channel);
  const rippleDb = toDb(Math.max(...top) / Math.min(...top));
  const isShoulder = (band: Band): boolean =>
    band.state === "fail" &&
    Math.abs(band.offsetMhz) < SHOULDER_MHZ &&
    -band.marginDb > rippleDb &&
    isSkirt(bands, Math.sign(band.offsetMhz));
  const hasTwin = ({ offsetMhz, marginDb }: Band): boolean => {
    const twin = bands.find((each) => each.offsetMhz === -offsetMhz);
    if (!twin) return false;
    const isHidden = twin.state === "excluded" || twin.doubt === "station";
    return isHidden || (isShoulder(twin) && Math.abs(twin.marginDb - marginDb) < SHOULDERS_DIFFER_DB);
  };
  return (band) =>
    band.state !== "fail" || (isShoulder(band) && hasTwin(band))
      ? band
      : { ...band, state: "unresolved", doubt: "antenna" };
}

/** Whether one side falls away steadily across the next channel, as a weak station there would not. */
function isSkirt(bands: readonly Band[], side: number): boolean {
  const downDb = bands
    .filter(({ offsetMhz }) => offsetMhz * side > 0 && offsetMhz * side < SKIRT_MHZ)
    .sort((a, b) => (a.offsetMhz - b.offsetMhz) * side)
    .map(({ attenuationDb }) => attenuationDb);
  const [firstDb = NaN, secondDb = NaN] = downDb;
  return (
    firstDb > LEAST_SHOULDER_DB &&
    (downDb.at(-1) ?? NaN) > secondDb + LEAST_SKIRT_FALL_DB &&
    downDb.every((db, k) => db > Math.max(...downDb.slice(0, k)) - 1.5)
  );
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
