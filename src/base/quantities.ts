/** Numbers with units as people type them. Each parser gives undefined for text that it cannot be sure of. */

export type DecimalMark = "point" | "comma";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,\s'’_])\d{3}(?:\1\d{3})*(?=$|(?!\1)[.,]\d*$)/;
/** Longer than any number that a program writes, and short enough that no pattern here can be slow. */
const LONGEST_TEXT = 80;

/**
 * A number with either decimal mark and any thousands separators. Only a form such as "1,234" needs `mark`, which is
 * the decimal mark of the text around it.
 */
export function parseNumber(text: string, mark: DecimalMark = "point"): number | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  if (mark === "point" && PLAIN.test(text)) return Number(text);
  let digits = text.trim().replace(/[\u2212\u2013]/g, "-");
  const [whole, separator] = GROUPED.exec(digits) ?? [];
  if (whole && separator && !(readsTwoWays(digits) && separator === (mark === "point" ? "." : ","))) {
    digits = digits.replaceAll(separator, "");
  }
  digits = digits.replace(",", ".");
  return PLAIN.test(digits) ? Number(digits) : undefined;
}

/** "1,234" and "1.234" are each a thousand times more in one country than in another. */
export function readsTwoWays(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** Text cut where its digits end, as "-7.4e+01" and "dBm". */
export function splitUnit(text: string): [digits: string, unit: string] {
  const [, digits = "", unit = ""] = (text.length <= LONGEST_TEXT && /^(.*\d\.?)(\D*)$/s.exec(text)) || [];
  return [digits.trim(), unit.trim()];
}

/** A whole number from 0 up, in decimal or as 0x10. */
export function parseWhole(text: string): number | undefined {
  const value = /^(?:\+?\d+(?:\.0+)?|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : NaN;
  return Number.isSafeInteger(value) ? value : undefined;
}

function split(text: string): [value: number, unit: string] | undefined {
  const [digits, unit] = splitUnit(text);
  // "1,500 W" is plain to a US reader, but "1,500 kW" may be a decimal comma, and a thousandfold slip is no guess to make.
  if (readsTwoWays(digits) && digits.includes(",") && /^(?:k|[mg]hz|[MG]$)/i.test(unit) && unit !== "m")
    return undefined;
  const value = parseNumber(digits);
  return value !== undefined && Number.isFinite(value) ? [value, unit] : undefined;
}

function scaled(factors: Record<string, number>): (text: string) => number | undefined {
  const byUnit = new Map(Object.entries(factors));
  return (text) => {
    const [value, unit] = split(text) ?? [];
    const factor = unit === undefined ? undefined : byUnit.get(unit.toLowerCase());
    // Twelve digits undo binary rounding: 1.1 kHz is 1100, not 1100.0000000000002.
    return value === undefined || factor === undefined ? undefined : Number((value * factor).toPrecision(12));
  };
}

const named = (factor: number, names: string): Record<string, number> =>
  Object.fromEntries(names.split(" ").map((name) => [name, factor]));

export const parseHz = scaled({
  "": 1,
  ...named(1, "hz hertz"),
  ...named(1e3, "k khz kilohertz"),
  ...named(1e6, "m mhz megahertz"),
  ...named(1e9, "g ghz gigahertz"),
});

const durationWithUnitMs = scaled({
  ...named(1, "ms msec millisecond milliseconds"),
  ...named(1e3, "s sec secs second seconds"),
  ...named(60e3, "m min mins minute minutes"),
  ...named(3600e3, "h hr hrs hour hours"),
  ...named(86400e3, "d day days"),
});

/** A bare number is refused, except 0: it could be seconds or milliseconds. */
export function parseDurationMs(text: string): number | undefined {
  return text.trim() === "0" ? 0 : durationWithUnitMs(text);
}

export const parseDb = scaled({ "": 1, db: 1, dbm: 1 });

/** A noise density, with or without its dBm/Hz or dBc/Hz. */
export const parseDbPerHz = (text: string): number | undefined => parseDb(text.replace(/dB[cm]\s?\/\s?Hz$/i, ""));

export const parseMetres = scaled({
  "": 1,
  ...named(1, "m metre metres meter meters"),
  ...named(0.3048, "ft foot feet '"),
});

/** A value in a unit of power, as watts; undefined where the unit is not one. */
export function toWatts(value: number, unit: string): number | undefined {
  // The only unit whose letter case matters: nobody here runs a megawatt, so "MW" is a slip and not a guess to make.
  if (unit === "MW") return undefined;
  switch (unit.toLowerCase()) {
    case "w":
    case "watt":
    case "watts":
      return value;
    case "kw":
    case "kilowatt":
    case "kilowatts":
      return value * 1e3;
    case "mw":
      return value / 1e3;
    case "dbm":
      return 10 ** (value / 10 - 3);
    case "dbw":
      return 10 ** (value / 10);
    case "dbk":
      return 10 ** (value / 10 + 3);
    default:
      return undefined;
  }
}

/** A bare number is in watts. */
export function parseWatts(text: string): number | undefined {
  const parts = split(text);
  return parts && toWatts(parts[0], parts[1] || "W");
}

/** A number and whatever unit follows it. */
export function parseQuantity(text: string): { value: number; unit: string } | undefined {
  const parts = split(text);
  return parts && { value: parts[0], unit: parts[1] };
}
