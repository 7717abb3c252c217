/** Numbers with units as people type them. Each parser gives undefined for text that it cannot be sure of. */

const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(\D*)$/i;

function split(text: string): [value: number, unit: string] | undefined {
  const match = QUANTITY.exec(text.trim().replace("\u2212", "-"));
  const value = Number(match?.[1]);
  return Number.isFinite(value) ? [value, match?.[2] ?? ""] : undefined;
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
  hz: 1,
  ...named(1e3, "k khz"),
  ...named(1e6, "m mhz"),
  ...named(1e9, "g ghz"),
});

const durationWithUnitMs = scaled({
  ms: 1,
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

export const parseMetres = scaled({
  "": 1,
  ...named(1, "m metre metres meter meters"),
  ...named(0.3048, "ft foot feet"),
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
