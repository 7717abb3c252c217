/** A limit may be given in any multiple of its reading's unit: 500 mA for a point in A. */
import { conversionFrom } from "../../drivers/scaling.js";

const PREFIXES = Object.entries({ "": 1, n: 1e-9, µ: 1e-6, μ: 1e-6, u: 1e-6, m: 1e-3, k: 1e3, K: 1e3, M: 1e6, G: 1e9 });
const WORDS = Object.entries({ micro: 1e-6, milli: 1e-3, kilo: 1e3, mega: 1e6 });

/** Each unit's spellings, with their sizes. */
const KINDS: [RegExp, number][][] = [
  [[/^(a|amps?|amperes?)(dc|ac)?$/i, 1]],
  [[/^(v|volts?)(dc|ac)?$/i, 1]],
  [[/^(hz|hertz)$/i, 1]],
  [[/^(Ω|ohms?)$/i, 1]],
  [[/^(bps|b\/s|bit\/s)$/i, 1]],
  [[/^va$/i, 1]],
  [
    [/^pa$/i, 1],
    [/^hpa$/i, 100],
    [/^bar$/i, 1e5],
    [/^psi$/i, 6894.757],
  ],
  [
    [/^(s|secs?|seconds?)$/i, 1],
    [/^(min|minutes?)$/i, 60],
    [/^(h|hours?)$/i, 3600],
  ],
  [
    [/^(m|metres?|meters?)$/, 1],
    [/^(ft|feet)$/i, 0.3048],
    [/^(mi|miles?)$/i, 1609.344],
  ],
];

function measureOf(unit: string): { kind: unknown; size: number } | undefined {
  // Surely a slip for the small unit, but a billionfold one is no guess to make.
  if (/^M[AV]$/.test(unit)) return undefined;
  for (const [prefix, factor] of [...PREFIXES, ...WORDS]) {
    for (const kind of unit.startsWith(prefix) ? KINDS : []) {
      const found = kind.find(([spelling]) => spelling.test(unit.slice(prefix.length)));
      // Nothing here is read in millihertz, so "mhz" is a slip of the shift key.
      if (found) return { kind, size: (/^mhz$/i.test(unit) ? 1e6 : factor) * found[1] };
    }
  }
  return undefined;
}

/** How many of `to` make one of `from`. Undefined where they are not known to measure the same thing. */
export function ratioOf(from: string, to: string): number | undefined {
  const [given, wanted] = [measureOf(from), measureOf(to)];
  return given && wanted && given.kind === wanted.kind ? given.size / wanted.size : undefined;
}

/** Does an amount in this unit mean anything for a reading in that one? With no unit on either side, it must. */
export function suits(given: string, reading: string): boolean {
  const plain = (unit: string): string => conversionFrom(unit).unit.toLowerCase();
  return !given || !reading || plain(given) === plain(reading) || ratioOf(given, reading) !== undefined;
}
