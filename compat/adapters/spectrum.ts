import type { Assessment } from "../../src/spectrum/assessment.js";
import { splitSpurCaveats } from "../../src/spectrum/boundaries.js";
import { caveatText } from "../../src/spectrum/caveats.js";
import * as measuring from "../../src/spectrum/measure.js";

export const UNCHECKED = caveatText({ code: "unchecked" });
export const UNREFINED = caveatText({ code: "unrefined" });

export const unconfirmed = ({ warnings }: Assessment): string =>
  [UNREFINED, UNCHECKED].map((text) => (warnings.includes(text) ? ` ${text}` : "")).join("");

export const splitSpurWarnings = (...args: Parameters<typeof splitSpurCaveats>): string[] =>
  splitSpurCaveats(...args).map(caveatText);

export function measure(...args: Parameters<typeof measuring.measure>): measuring.Measurement & { notes: string[] } {
  const measured = measuring.measure(...args);
  return { ...measured, notes: measured.caveats.map(caveatText) };
}
