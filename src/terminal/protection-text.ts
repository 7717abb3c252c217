/** `maskwatch protection` in words. */
import { figure, formatDb } from "../base/format.js";
import { areAdjacent } from "../rules/channels.js";
import type { PathField } from "../rules/elevation.js";
import type { Mask } from "../rules/masks.js";
import {
  type Pairing,
  type PlaceResult,
  type Relation,
  relationOf,
  ruleOf,
  type Screen,
  serviceFieldDbu,
  type StationClass,
} from "../rules/protection.js";
import { table } from "./table.js";

const CLASS_NAMES: Record<StationClass, string> = {
  "full-power": "full power",
  "class-a": "Class A",
  lptv: "LPTV",
  translator: "translator",
};

const RELATIONS: Record<Relation, string> = {
  "co-channel": "co-channel",
  "lower-adjacent": "we are its lower adjacent",
  "upper-adjacent": "we are its upper adjacent",
  taboo: "a UHF taboo",
  none: "neither co-channel nor adjacent",
};

const people = (count: number): string => count.toLocaleString("en-US");

export function headingText(pairing: Pairing): string {
  const { channel, mask, otherChannel, otherClass, analog } = pairing;
  const other = `${analog ? "analog " : ""}${CLASS_NAMES[otherClass]} channel ${otherChannel}`;
  return `Channel ${channel}, ${mask} mask, into ${other}: ${RELATIONS[relationOf(pairing)]} (${ruleOf(pairing)}).`;
}

type RatioFacts = Pick<Screen, "verdict"> & Record<"duDb" | "thresholdDb" | "marginDb", number | null>;

export function ratioText({ verdict, duDb, thresholdDb, marginDb }: RatioFacts): string {
  const lead = `${verdict.toUpperCase()}: D/U`;
  if (duDb === null) return `${lead} could not be measured.`;
  if (thresholdDb === null || marginDb === null) return `${lead} is ${formatDb(duDb)}, and no threshold applies.`;
  const side = `${formatDb(Math.abs(marginDb))} ${marginDb < 0 ? "under" : "over"}`;
  return `${lead} is ${formatDb(duDb)}, ${side} the threshold of ${formatDb(thresholdDb)}.`;
}

export function lossText(screen: Screen): string {
  const { verdict, lostPercent, lostPopulation, servedPopulation, limitPercent, reduceByDb } = screen;
  if (lostPercent === null) return "INCONCLUSIVE: the other station serves nobody in these places.";
  // Cut and not rounded, so that a pass at 0.4999 % does not read as the limit itself.
  const share = figure(Math.floor(lostPercent * 1000 + 1e-6) / 1000, 5);
  return (
    `${verdict.toUpperCase()}: ${people(lostPopulation)} of ${people(servedPopulation)} people served are lost, ` +
    `${share} %. The loss must be under ${limitPercent} %.` +
    (reduceByDb === null ? "" : ` Our field would pass ${formatDb(reduceByDb)} lower.`)
  );
}

export function pathText({ fieldDbu, distanceKm, haatM, depressionDeg, relativeField }: PathField): string {
  return (
    `Our field is ${fieldDbu.toFixed(1)} dBu at ${figure(distanceKm)} km. From a HAAT of ${figure(haatM, 4)} m the place is ` +
    `${depressionDeg.toFixed(2)}° down, where the relative field is ${relativeField.toFixed(3)}.`
  );
}

export function placesText(pairing: Pairing, places: readonly PlaceResult[]): string {
  const rows = places.map((place) => [
    place.name,
    people(place.population),
    ...(place.path
      ? [
          place.path.distanceKm.toFixed(1),
          `${place.path.depressionDeg.toFixed(2)}°`,
          place.path.relativeField.toFixed(3),
        ]
      : []),
    ...[place.desiredDbu, place.undesiredDbu, place.duDb, place.thresholdDb].map((db) => db?.toFixed(1) ?? ""),
    place.marginDb === null ? "" : formatDb(place.marginDb),
    place.state.replace("-", " "),
  ]);
  const worked = places[0]?.path ? ["km", "Down", "Field"] : [];
  const heading = ["Place", "People", ...worked, "D dBu", "U dBu", "D/U dB", "Threshold", "Margin", ""];
  const note = `A place is served where the desired field is ${serviceFieldDbu(pairing)} dBu or more.`;
  return `${table([heading, ...rows], [...heading.keys()].slice(1, -1))}\n${note}`;
}

export function stricterText(pairing: Pairing, outcomes: readonly { mask: Mask; summary: string }[]): string {
  if (!areAdjacent(pairing.channel, pairing.otherChannel)) {
    return "A stricter mask would change nothing: the mask counts only on adjacent channels.";
  }
  const lines = outcomes.map(({ mask, summary }) => `With the ${mask} mask, ${summary}`);
  if (lines.length === 0) lines.push("There is no stricter mask.");
  if (pairing.analog) lines.push("The 2010 edition has no full-service mask, so the stringent mask's ratio stands in.");
  return lines.join("\n");
}
