/** The units that files name, and the frequency unit of those that name none. */
import type { LevelUnit } from "../../../drivers/contract.js";
import { fromDb, toDb } from "../../base/decibels.js";
import { FIRST_CHANNEL, LAST_CHANNEL, lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";

export interface FileUnit {
  name: string;
  /** What the levels are converted to. */
  base: LevelUnit;
  offsetDb: number;
  /** For a linear unit: 1 for a power, 2 for a voltage. */
  exponent?: number;
}

const unit = (name: string, base: LevelUnit, offsetDb = 0, exponent?: number): FileUnit => ({
  name,
  base,
  offsetDb,
  exponent,
});

const LEVEL_UNITS = [
  ...(["dBm", "dBmV", "dBuV", "dBuV/m", "dB"] as const).map((name) => unit(name, name)),
  unit("dBW", "dBm", 30),
  unit("dBV", "dBuV", 120),
  // Good for ratios, but with no way to a power.
  ...["dBFS", "dBc", "dBuA", "dBuA/m", "dBmV/m", "dBm/Hz", "dBm/m2"].map((name) => unit(name, "dB")),
  // A network analyzer's phase is read only so that it can be named and refused.
  unit("Degrees", "dB"),
  ...["pW", "nW", "uW", "mW", "W"].map((name, k) => unit(name, "dBm", 30 * (k - 3), 1)),
  ...["uV", "mV", "V"].map((name, k) => unit(name, "dBuV", 60 * k, 2)),
];
const BY_NAME = new Map(LEVEL_UNITS.map((known) => [known.name.toLowerCase(), known]));
const HZ = new Map(Object.entries({ hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 }));

export function levelUnit(text: string | undefined): FileUnit | undefined {
  // A micro sign that passed through the wrong code page arrives as "Âµ", "?" or the replacement character.
  const name = text
    ?.toLowerCase()
    .replace(/â?[µμ]|[?\ufffd]/, "u")
    .replace(/\s/g, "");
  return BY_NAME.get(
    name
      ?.replace("permeter", "/m")
      .replace(/^watts?$/, "w")
      .replace(/^volts?$/, "v") ?? "",
  );
}

export function hzPer(text: string | undefined): number | undefined {
  return HZ.get(text?.toLowerCase() ?? "");
}

/** The unit in a heading such as "Level (dBm)", "freq_mhz" or "powerDbm". */
export function unitIn(heading: string, isUnit: (word: string) => unknown): string | undefined {
  const text = heading.slice(0, 200).normalize("NFKC");
  const words = (separators: RegExp): string[] => text.split(separators).reverse();
  const glued = /(?:[kmg]?hz|db[a-zµμ]{0,2})$/i.exec(text) ?? [];
  return [...words(/[\s()[\]{}_:,;=-]+/), ...words(/[\s()[\]/.]+/), ...glued].find(isUnit);
}

export function toBase(level: number, from: FileUnit): number {
  return (from.exponent ? from.exponent * toDb(level) : level) + from.offsetDb;
}

export function fromBase(levelDb: number, to: FileUnit): number {
  const db = levelDb - to.offsetDb;
  return to.exponent ? Number(fromDb(db / to.exponent).toPrecision(9)) : db;
}

/** The unit of bare frequencies. It is sure where it, and no other, puts the trace in the TV bands. */
export function guessFrequencyUnit(lowest: number, highest: number): { name: string; sure: boolean } {
  const fits = ["GHz", "MHz", "kHz", "Hz"].filter((name) => {
    const factor = hzPer(name) ?? 1;
    return (
      lowest * factor < upperEdgeHz(LAST_CHANNEL) &&
      highest * factor > lowerEdgeHz(FIRST_CHANNEL) &&
      highest * factor < 30e9
    );
  });
  const name = fits.at(-1) ?? (highest < 30e3 ? "MHz" : "Hz");
  return { name, sure: fits.length === 1 || highest >= 30e6 };
}
