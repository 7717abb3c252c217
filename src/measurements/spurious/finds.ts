/** What stands out of a coarse sweep, and how strong a narrow sweep shows it to be. Pure. */
import type { Trace } from "../../../drivers/contract.js";
import type { Span } from "../../../drivers/sweeps.js";
import { fromDb, toDb } from "../../base/decibels.js";
import type { Level } from "../../monitor/sweep/origin.js";
import { channelAt } from "../../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../../rules/masks.js";
import type { Assessment, Band, JudgeOptions } from "../../spectrum/assessment.js";
import { legalSkirts, reachesInto } from "../../spectrum/bands.js";
import { PowerCurve } from "../../spectrum/curve.js";
import { NOISE_BANDWIDTH_FACTOR } from "../../spectrum/measure.js";
import { isAtPilot } from "../../spectrum/pilot.js";
import { relativeDb } from "../../spectrum/plot.js";
import { quantile } from "../../spectrum/trend.js";

/** An analyzer's floor changes with frequency, so each band is held against those this near. */
const NEARBY_BANDS = 24;
/** A band may hold only half of a carrier, and a coarse sweep scatters. */
const NEAR_LIMIT_DB = 4.5;
const STANDS_OUT = 2;
/** A station lower than this over the floor can fail no band, and may be only noise. */
const LEAST_STATION = 1.5;
const NARROW_HZ = 1.5e6;
const HALF_HZ = MASK_BANDWIDTH_HZ / 2;
const SLIDE_HZ = 25e3;
const FM_BAND = { startHz: 88e6, stopHz: 108e6 };
/** The downlinks of the 600 and 700 MHz mobile bands. */
const MOBILE_BANDS = [
  { startHz: 617e6, stopHz: 652e6 },
  { startHz: 728e6, stopHz: 768e6 },
];
const NARROWEST_MOBILE_HZ = 4e6;

/** Powers are shares of the channel's, in 500 kHz. */
export interface Find {
  band: Band;
  widthHz: number;
  /** The analyzer's own limit there. */
  ground: number;
  /** What other stations may legally put there. */
  skirts: number;
  /** Whether a window with this centre keeps out of other stations' channels. */
  isFree(hz: number): boolean;
}

export interface Findings {
  /** Those that are this transmitter's to answer for. */
  bands: Band[];
  /** Worst first. */
  finds: Find[];
  otherStations: number[];
  seenDb: number;
}

export const isWithin = ({ startHz, stopHz }: Span, hz: number): boolean => hz >= startHz && hz <= stopHz;

/** `isWanted` says which frequencies to judge. */
export function findingsIn(coarse: Assessment, isWanted: (hz: number) => boolean, judging: JudgeOptions): Findings {
  const levelOf = (bands: readonly Band[], share: number): number =>
    quantile(bands.map(({ attenuationDb }) => fromDb(-attenuationDb)).filter(Number.isFinite), share);
  const floor = levelOf(coarse.bands, 0.1);
  // Its whole channel goes unjudged, so a station must be more than a suspicion.
  const isLost = (channel: number): boolean =>
    levelOf(
      coarse.bands.filter((band) => reachesInto(channel, band)),
      0.5,
    ) <
    LEAST_STATION * floor;
  const others = coarse.otherStations
    .filter(({ channel }) => !isLost(channel))
    .filter(({ channel }) => !judging.soleSignal || judging.excludeChannels?.includes(channel))
    .map(({ channel, relativeDb }) => ({ channel, power: fromDb(relativeDb ?? -Infinity) }));
  const isFree = (centreHz: number): boolean => !others.some(({ channel }) => reachesInto(channel, { centreHz }));
  const bands = coarse.bands.filter(
    ({ centreHz, state, doubt }) =>
      isWanted(centreHz) && isFree(centreHz) && state !== "excluded" && doubt !== "gap" && doubt !== "response",
  );
  const powers = bands.map(({ attenuationDb }) => fromDb(-attenuationDb));
  const grounds = bands.map(({ floorDb }, k) =>
    Math.max(fromDb(-floorDb), quantile(powers.slice(Math.max(0, k - NEARBY_BANDS), k + NEARBY_BANDS + 1), 0.4)),
  );
  const finds: Find[] = [];
  let lastHz = -Infinity;
  bands.forEach((band, k) => {
    const [power, ground] = [powers[k] as number, grounds[k] as number];
    const skirts = legalSkirts(others, band.centreHz);
    if (band.marginDb > NEAR_LIMIT_DB || power < Math.max(STANDS_OUT * ground, skirts / 2)) return;
    // Adjoining bands are one emission, which its worst band stands for.
    const run = band.centreHz - lastHz <= MASK_BANDWIDTH_HZ ? finds.pop() : undefined;
    const worst = run && run.band.marginDb < band.marginDb ? run : { band, ground, skirts, isFree };
    finds.push({ ...worst, widthHz: (run?.widthHz ?? 0) + MASK_BANDWIDTH_HZ });
    lastHz = band.centreHz;
  });
  return {
    bands,
    finds: finds.sort((a, b) => a.band.marginDb - b.band.marginDb),
    otherStations: others.map(({ channel }) => channel),
    seenDb: -toDb(quantile(grounds, 0.9)),
  };
}

export function narrowSpan({ band }: Find): Span {
  return { startHz: band.centreHz - NARROW_HZ, stopHz: band.centreHz + NARROW_HZ };
}

/** A narrow sweep as shares of the channel's power in 500 kHz. Undefined where its RBW is not known. */
export function sharesOf(trace: Trace, channelPowerDb: number, judging: JudgeOptions): PowerCurve | undefined {
  if (!trace.rbwHz) return undefined;
  const noiseBandwidthHz = trace.noiseBandwidthHz ?? NOISE_BANDWIDTH_FACTOR * trace.rbwHz;
  const referenceDb = channelPowerDb + toDb(noiseBandwidthHz / MASK_BANDWIDTH_HZ);
  return PowerCurve.fromDb(trace.frequencyHz, relativeDb(trace, referenceDb, judging));
}

/** The middle of the strongest 500 kHz near a find. */
export function centreOf(shares: PowerCurve, find: Find): number {
  const { centreHz } = find.band;
  let best = { hz: centreHz, power: 0 };
  for (let hz = centreHz - 2 * HALF_HZ; hz <= centreHz + 2 * HALF_HZ; hz += SLIDE_HZ) {
    const power = shares.over(hz - HALF_HZ, hz + HALF_HZ).mean;
    if (power > best.power && find.isFree(hz)) best = { hz, power };
  }
  const [lowHz, highHz] = [best.hz - HALF_HZ, best.hz + HALF_HZ];
  const hz = Math.round(shares.centreAbove(shares.peak(lowHz, highHz).power / 4, lowHz, highHz) / 1e3) * 1e3;
  return find.isFree(hz) ? hz : best.hz;
}

/** The floor is what lies beside the emission, or `ground` where the emission fills the sweep. */
export function levelAt(shares: PowerCurve, hz: number, ground: number): Required<Level> {
  const power = shares.over(hz - HALF_HZ, hz + HALF_HZ).mean;
  const beside = shares.quietest(2 * MASK_BANDWIDTH_HZ - 1e5);
  return { power, noise: beside < power / STANDS_OUT ? beside : Math.min(beside, ground) };
}

/** Who else sends such a signal, which an antenna can bring back down to the sample. */
export function otherSenderOf(shares: PowerCurve, hz: number, { widthHz }: Find): string | undefined {
  if (isWithin(FM_BAND, hz)) return "an FM station";
  if (widthHz >= NARROWEST_MOBILE_HZ && MOBILE_BANDS.some((band) => isWithin(band, hz))) return "a mobile phone mast";
  // Above its pilot, a station puts about as much again into every 500 kHz.
  const at = (offsetHz: number): number => shares.over(hz + offsetHz - HALF_HZ, hz + offsetHz + HALF_HZ).mean;
  const isFollowed = at(3 * HALF_HZ) - at(-3 * HALF_HZ) > (at(0) - at(-3 * HALF_HZ)) / 4;
  return isAtPilot(hz) && isFollowed ? `the pilot of a station on channel ${channelAt(hz)}` : undefined;
}
