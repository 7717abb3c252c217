/** RTLSDR Scanner's .rfs: JSON, with levels by frequency in MHz, in no order. From version 7, one such map a sweep. */
import { type Document, type Named, type RawTrace, requireFewSweeps, requireWithinLimit } from "./format.js";
import { numberIn, startOf, textOf } from "./scanning.js";
import { sweepsFrom } from "./sweeps.js";

/** The program has no setting for it. */
const SAMPLE_RATE_HZ = 2e6;

/** The text of each sweep's map. */
function mapsIn(text: string, file: Named): string[] {
  const found = /"Spectrum"\s*:\s*\{/.exec(text);
  if (!found) return [];
  const closing = (from: number): number => (text.includes("}", from) ? text.indexOf("}", from) : text.length);
  const from = found.index + found[0].length;
  const opening = /[\s,]*"[^"]{1,40}"\s*:\s*\{/y;
  const maps: string[] = [];
  for (opening.lastIndex = from; opening.test(text);) {
    const end = closing(opening.lastIndex);
    requireFewSweeps(maps.push(text.slice(opening.lastIndex, end + 1)), file);
    opening.lastIndex = end + 1;
  }
  return maps.length ? maps : [text.slice(from, closing(from) + 1)];
}

export const rtlsdrScanner: Document = {
  name: "rtlsdr-scanner",
  matches: (bytes) => /^\s*\[\s*"RTLSDR Scanner"/.test(startOf(bytes)),
  read(bytes, file) {
    const text = textOf(bytes);
    const rbwHz = SAMPLE_RATE_HZ / numberIn(/"Nfft"\s*:\s*(\d+)/.exec(text)?.[1]);
    const notes = text.trimEnd().endsWith("]")
      ? []
      : ["The file has no closing bracket, so it may have been cut short."];
    const read = (map: string): RawTrace => {
      const trace: RawTrace = { frequencies: [], levels: [], frequencyUnit: "MHz", unit: "dB", rbwHz, notes };
      for (const [, mhz, level] of map.matchAll(/"(\d[\d.e+-]{0,40})"\s*:\s*([^\s,}]{1,40})(?=[\s,}])/g)) {
        trace.frequencies.push(numberIn(mhz));
        requireWithinLimit(trace.levels.push(numberIn(level)), file);
      }
      return trace;
    };
    return sweepsFrom(
      mapsIn(text, file).map((map) => [() => read(map)]),
      file,
    );
  },
};
