import { TOP_ROWS } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import type { Format, RawTrace } from "./format.js";
import { readPlain } from "./plain.js";
import { readPoints, sections } from "./points.js";
import { Settings } from "./settings.js";

const VALUES = /^values\s*[;,\t]\s*\d/i;

export const rsDat: Format = {
  name: "rs-dat",
  matches: (table) => table.find(/^type\s*[;,\t]/i, 0, TOP_ROWS) >= 0 && table.find(VALUES, 0, 4 * TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, VALUES, /^(trace|window)\b/i).map(({ from, to }) => (): RawTrace => {
      const settings = new Settings(table, from);
      return {
        ...settings.usual(),
        instrument: excerpt(settings.text(/^type$/) ?? ""),
        declaredPoints: settings.number(/^values$/),
        // The auto peak detector adds a third column, of minima.
        ...readPoints(table, from, to, { frequency: 0, level: 1 }),
      };
    }),
  }),
};

/** The FSH, FPH and FPC write their settings and then a plain table. */
export const rsHandheld: Format = {
  name: "rs-handheld",
  matches: (table) => table.find(/^freq(uency|\.) \[\w+\]\s*[;,\t]\s*magnitude \[/i, 0, 2 * TOP_ROWS) >= 0,
  read: readPlain,
};
