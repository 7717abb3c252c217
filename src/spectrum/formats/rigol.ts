import { evenlySpaced } from "../../base/decibels.js";
import { TOP_ROWS } from "../../base/table.js";
import { type Format, MAX_COLUMNS, type RawTrace } from "./format.js";
import { DATA_MARKER, levelColumns, readPoints, sections } from "./points.js";
import { CODED_DETECTOR, Settings } from "./settings.js";

const DSA_HEADING = /^freq\s*([,;\t])\s*\1\s*amp\b/i;

export const rigolDsa: Format = {
  name: "rigol-dsa800",
  matches: (table) => table.find(DSA_HEADING, 0, TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, DSA_HEADING).flatMap(({ from, to }) =>
      table
        .cells(from - 1)
        .slice(0, MAX_COLUMNS)
        .flatMap((name, level) =>
          /^amp/i.test(name) ? () => readPoints(table, from, to, { frequency: level - 2, level }) : [],
        ),
    ),
  }),
};

export const rigolRsa: Format = {
  name: "rigol-rsa",
  matches: (table) => table.find(/^filetype\W+\d/i, 0, TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, DATA_MARKER).flatMap(({ from, to }) =>
      levelColumns(table, from).map((columns) => (): RawTrace => {
        const settings = new Settings(table, from);
        const trace = { ...settings.usual(), frequencyUnit: "Hz", ...readPoints(table, from, to, columns) };
        if (!trace.detector) trace.notes?.push(CODED_DETECTOR);
        return { ...trace, frequencies: unrounded(trace.frequencies, settings) };
      }),
    ),
  }),
};

/** The rows carry six digits, too few for a narrow span. The header's even spacing is used where the rows agree with it. */
function unrounded(frequencies: number[], settings: Settings): number[] {
  const [startHz = NaN, stopHz = NaN] = [settings.hz(/^start frequency$/), settings.hz(/^stop frequency$/)];
  const even = Array.from(evenlySpaced(startHz, stopHz, frequencies.length));
  return frequencies.every((hz, i) => Math.abs(hz - (even[i] as number)) <= hz * 1e-5) ? even : frequencies;
}
