/** The desired-to-undesired ratios and population limits of 47 CFR 74.793, as a screen on given field strengths. */
import { fromDb, toDb } from "../base/decibels.js";
import { fold } from "../base/spelling.js";
import { areAdjacent } from "./channels.js";
import { bandOf, PROTECTED_FIELD_DBU, type TvBand } from "./contour.js";
import type { PathField } from "./elevation.js";
import type { Mask } from "./masks.js";

export const STATION_CLASSES = ["full-power", "class-a", "lptv", "translator"] as const;
export type StationClass = (typeof STATION_CLASSES)[number];

/** Our station, the undesired one, and the other station, which is owed protection. */
export interface Pairing {
  channel: number;
  mask: Mask;
  otherChannel: number;
  otherClass: StationClass;
  /** The other station is analog, which only the 2010 edition provides for. */
  analog: boolean;
}

export type Relation = "co-channel" | "lower-adjacent" | "upper-adjacent" | "taboo" | "none";

/** Where a digital receiver runs out of signal: 47 CFR 73.619(c). */
const NOISE_LIMITED_DBU: Record<TvBand, number> = { lowVhf: 28, highVhf: 36, uhf: 41 };
/** Grade B in 73.683, and the analog contours once in 73.6010. */
const ANALOG_FULL_POWER_DBU: Record<TvBand, number> = { lowVhf: 47, highVhf: 56, uhf: 64 };
const ANALOG_LOW_POWER_DBU: Record<TvBand, number> = { lowVhf: 62, highVhf: 68, uhf: 74 };

const EDGE_SNR_DB = 16;
const CLEAR_SNR_DB = 28;

/** By our channel less the analog station's. */
const UHF_TABOOS_DB = new Map([
  [-2, -24],
  [2, -28],
  [-3, -30],
  [3, -34],
  [-4, -34],
  [4, -25],
  [-7, -35],
  [7, -43],
  [-8, -32],
  [8, -43],
  [14, -33],
  [15, -31],
]);

export function parseStationClass(text: string): StationClass | undefined {
  return STATION_CLASSES.find((each) => fold(each) === fold(text));
}

/** "Lower" means that we are on the lower channel. */
export function relationOf({ channel, otherChannel, analog }: Pairing): Relation {
  if (channel === otherChannel) return "co-channel";
  if (areAdjacent(channel, otherChannel)) return channel < otherChannel ? "lower-adjacent" : "upper-adjacent";
  const bothUhf = bandOf(Math.min(channel, otherChannel)) === "uhf";
  return analog && bothUhf && UHF_TABOOS_DB.has(channel - otherChannel) ? "taboo" : "none";
}

export function ruleOf({ analog }: Pairing): string {
  return analog ? "47 CFR 74.793, 2010 edition" : "47 CFR 74.793";
}

/** The least field at which the other station counts as serving a place. */
export function serviceFieldDbu({ otherChannel, otherClass, analog }: Pairing): number {
  const band = bandOf(otherChannel);
  if (otherClass === "full-power") return (analog ? ANALOG_FULL_POWER_DBU : NOISE_LIMITED_DBU)[band];
  return (analog ? ANALOG_LOW_POWER_DBU : PROTECTED_FIELD_DBU)[band];
}

/** The share of its served population that the other station loses must stay under this. */
export function lossLimitPercent(otherClass: StationClass): number {
  return otherClass === "full-power" || otherClass === "class-a" ? 0.5 : 2;
}

/** The rule puts the edge of noise-limited service at an S/N of 16 dB. The receiver is the same for every class. */
export function signalToNoiseDb(channel: number, desiredDbu: number): number {
  return tidy(EDGE_SNR_DB + desiredDbu - NOISE_LIMITED_DBU[bandOf(channel)]);
}

/** The formula misses both stated ends by a few tenths of a decibel; the steps are in the rule. */
export function coChannelThresholdDb(snrDb: number): number {
  if (snrDb >= CLEAR_SNR_DB) return 15;
  return snrDb <= EDGE_SNR_DB ? 23 : 15 - toDb(1 - fromDb(15.19 - snrDb));
}

export function adjacentThresholdDb({ channel, otherChannel, mask, analog }: Pairing): number {
  // The 2010 edition has no full service mask. A signal inside that mask is inside the stringent one.
  if (analog) return mask === "simple" ? 10 : 0;
  if (mask === "full-service") return channel < otherChannel ? -28 : -26;
  return mask === "simple" ? -7 : -12;
}

/** A D/U under this is interference. Null where the rule sets none for the two channels. */
export function thresholdDb(pairing: Pairing, desiredDbu: number): number | null {
  switch (relationOf(pairing)) {
    case "co-channel":
      return pairing.analog ? 34 : coChannelThresholdDb(signalToNoiseDb(pairing.otherChannel, desiredDbu));
    case "lower-adjacent":
    case "upper-adjacent":
      return adjacentThresholdDb(pairing);
    case "taboo":
      return UHF_TABOOS_DB.get(pairing.channel - pairing.otherChannel) ?? null;
    case "none":
      return null;
  }
}

export interface Place {
  name: string;
  population: number;
  /** The other station's field: F(50,90), or F(50,50) if it is analog. */
  desiredDbu: number;
  /** Our field, F(50,10). */
  undesiredDbu: number;
  /** How that was worked out, where it was not given. */
  path?: PathField;
}

export interface PlaceResult extends Place {
  duDb: number;
  thresholdDb: number | null;
  marginDb: number | null;
  state: "protected" | "interference" | "not-served";
}

export interface Screen {
  /** `inconclusive` where nobody in the places given is served, so that there is no share to take. */
  verdict: "pass" | "fail" | "inconclusive";
  servedPopulation: number;
  lostPopulation: number;
  lostPercent: number | null;
  limitPercent: number;
  /** On a fail, the least cut in our field, in tenths of a decibel, that passes. */
  reduceByDb: number | null;
  places: PlaceResult[];
}

export function screenPlaces(pairing: Pairing, given: readonly Place[]): Screen {
  const places = given.map((place) => judgePlace(pairing, place));
  const lost = places.filter((place) => place.state === "interference");
  const servedPopulation = peopleIn(places.filter((place) => place.state !== "not-served"));
  const lostPopulation = peopleIn(lost);
  const limitPercent = lossLimitPercent(pairing.otherClass);
  const tooMany = (people: number): boolean => tidy((people * 100) / servedPopulation) >= limitPercent;

  // Worst first: the place that takes the loss to the limit is the one that must be won back.
  let people = 0;
  const deciding = lost
    .toSorted((a, b) => (a.marginDb ?? 0) - (b.marginDb ?? 0))
    .find((place) => tooMany((people += place.population)));
  const served = servedPopulation > 0;
  return {
    verdict: deciding ? "fail" : served ? "pass" : "inconclusive",
    servedPopulation,
    lostPopulation,
    lostPercent: served ? (lostPopulation * 100) / servedPopulation : null,
    limitPercent,
    reduceByDb: deciding ? Math.ceil(tidy(-(deciding.marginDb ?? 0) * 10)) / 10 : null,
    places,
  };
}

function judgePlace(pairing: Pairing, place: Place): PlaceResult {
  const duDb = tidy(place.desiredDbu - place.undesiredDbu);
  if (place.desiredDbu < serviceFieldDbu(pairing)) {
    return { ...place, duDb, thresholdDb: null, marginDb: null, state: "not-served" };
  }
  const leastDb = thresholdDb(pairing, place.desiredDbu);
  const marginDb = leastDb === null ? null : tidy(duDb - leastDb);
  return { ...place, duDb, thresholdDb: leastDb, marginDb, state: (marginDb ?? 0) < 0 ? "interference" : "protected" };
}

function peopleIn(places: readonly Place[]): number {
  return places.reduce((sum, place) => sum + place.population, 0);
}

/** 55.1 less 62.1 must meet a threshold of -7, which in binary it misses. */
function tidy(value: number): number {
  return Math.round(value * 1e9) / 1e9;
}
