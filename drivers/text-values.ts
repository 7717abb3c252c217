/** Readings from the text that devices send for people: "1.2 W", "38.5 dBm; 7.07 W", "< 0.707 W", "MUTED!". */
import { toDb } from "../src/base/decibels.js";
import { toWatts } from "../src/base/quantities.js";
import type { Reading } from "./contract.js";
import { conversionFrom, Scaler, unitOf } from "./scaling.js";

interface Quantity {
  quality: "good" | "below" | "above";
  value: number;
  unit: string;
}

const LONGEST_TEXT = 200;
const BOUND = String.raw`(?:(<=?|≤|less than|below|under)|(>=?|≥|more than|above|over))?\s*`;
// A comma before exactly three digits could mark thousands or decimals, and so makes no number.
const NUMBER = String.raw`([+-]?(?:\d+(?:\.\d*|,(?!\d{3}(?!\d))\d+)?|\.\d+)(?:e[+-]?\d+)?)`;
const ALONE = new RegExp(`^${BOUND}${NUMBER}(?: ?: ?1)?$`, "i");
const WITH_UNIT = new RegExp(
  String.raw`${BOUND}(?<![\w.+-]|\d,|- )${NUMBER}\s*((?:[°º] ?|deg(?:rees?|s|\.)? )?[a-zµ]+(?:/[a-z]+)?|[%°º])(?!\w)`,
  "gi",
);
const PREFIXES = new Map(Object.entries({ u: 1e-6, µ: 1e-6, m: 1e-3, "": 1, k: 1e3, M: 1e6, G: 1e9 }));
/** Degrees of no stated scale say no more than a bare number. */
const BARE_DEGREES = /^([°º]|deg(rees?|s)?)$/i;
const SPELLINGS: [RegExp, string][] = [
  [/\u2212/g, "-"],
  [/℃/g, "°C"],
  [/℉/g, "°F"],
  [/^"(.*)"$/g, "$1"],
];
const SYMBOLS: [RegExp, string][] = [
  [/^(volts?|v[ad]c)$/i, "V"],
  [/^amp(ere)?s?$/i, "A"],
];

/** A device's bytes as one line of printable text. */
export function textOf(bytes: Buffer): string {
  const utf8 = bytes.toString("utf8");
  return (utf8.includes("\ufffd") ? bytes.toString("latin1") : utf8).replace(/\p{Cc}+/gu, " ").trim();
}

export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"`;
}

/** None, unless every number in the text is accounted for: "Error 5" and "1 200 W" are not measurements. */
function quantitiesIn(given: string): Quantity[] {
  if (given.length > LONGEST_TEXT) return [];
  const text = SPELLINGS.reduce((plain, [odd, usual]) => plain.replace(odd, usual), given);
  const alone = ALONE.exec(text);
  if (!alone && /(?<![a-z\d])\d/i.test(text.replace(WITH_UNIT, " "))) return [];
  return (alone ? [alone] : [...text.matchAll(WITH_UNIT)]).map(([, below, above, digits = "", unit = ""]) => ({
    quality: below ? "below" : above ? "above" : "good",
    value: Number(digits.replace(",", ".")),
    unit,
  }));
}

function inUnit({ value, unit }: Quantity, wanted: string): number | undefined {
  if (unit === "" || unit === wanted) return value;
  const [from, to] = [conversionFrom(unit), conversionFrom(wanted)];
  if (to.unit === "C" && BARE_DEGREES.test(unit)) return value;
  if (SYMBOLS.some(([word, symbol]) => symbol === wanted && word.test(unit))) return value;
  if (from.unit === to.unit) {
    // Each conversion is a straight line or a number of decibels, so two points undo it.
    const [common, atZero] = [from.convert(value), to.convert(0)];
    return /^db/i.test(wanted) ? toDb(common / atZero) : (common - atZero) / (to.convert(1) - atZero);
  }
  const [given, asked] = [unit, wanted].map((each) => /^([uµmkMG]?)(V|A|Hz|bps|bit\/s)$/.exec(each));
  if (!given || !asked || given[2] !== asked[2]) return unit.toLowerCase() === wanted.toLowerCase() ? value : undefined;
  return (value * (PREFIXES.get(given[1] ?? "") ?? NaN)) / (PREFIXES.get(asked[1] ?? "") ?? NaN);
}

export function readingFromText(scaler: Scaler, text: string): Reading {
  const { name, point } = scaler;
  const word = Object.entries(point.words ?? {}).find(([each]) => each.trim().toLowerCase() === text.toLowerCase());
  // It is the reading itself: a muted transmitter's 0 is no watts, though the point be in dBm.
  if (word) return { name, unit: scaler.unit, quality: "good", value: word[1] };
  const quantities = quantitiesIn(text);
  const [first] = quantities;
  if (point.states) {
    const isCode = first?.unit === "" && first.quality === "good" && !Object.hasOwn(point.states, text);
    return isCode ? scaler.reading(first.value) : scaler.state(text);
  }
  if (!first) return scaler.unknown(`The device sent ${quoted(text)}, which is no number.`);
  const rescaled = (point.scale ?? point.offset) !== undefined;
  // A calibration's unit is that of its result, and says nothing of the text.
  const stated = point.calibration ? "" : unitOf(name, point);
  const wanted = stated || (quantities.find(({ unit }) => unit === "W") ?? first).unit;
  const exact = quantities.filter(({ unit }) => unit === wanted || unit === "");
  const fitting = exact.length ? exact : quantities.filter((each) => inUnit(each, wanted) !== undefined);
  // Watts are given to more digits than decibels.
  const linear = fitting.filter(({ unit }) => toWatts(0, unit) === 0);
  const [chosen, rival] = linear.length ? linear : fitting;
  if (!chosen)
    return scaler.unknown(`The device sent ${quoted(text)}, which is not in ${wanted}. Set the point's unit.`);
  if (rival || (!stated && wanted !== "W" && quantities.length > 1)) {
    return scaler.unknown(`The device sent ${quoted(text)}, which holds more than one value.`);
  }
  const value = inUnit(chosen, wanted) ?? NaN;
  if (rescaled && value !== chosen.value) {
    return scaler.unknown(`The device sent ${quoted(text)}, but the point's scale and offset are for ${wanted}.`);
  }
  const takesTextUnit = !stated && wanted && !rescaled && !point.calibration;
  return (takesTextUnit ? new Scaler(name, { ...point, unit: wanted }) : scaler).reading(value, chosen.quality);
}
