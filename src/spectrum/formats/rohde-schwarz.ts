import { TOP_ROWS } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import { amended, type Format, type RawTrace } from "./format.js";
import { readPlain } from "./plain.js";
import { readPoints, sections } from "./points.js";
import { holdNamed, Settings } from "./settings.js";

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

const HEADING = /^freq(uency|\.) \[\w+\]\s*[;,\t]\s*(magnitude|maximum|minimum) \[/i;

/** The FSH, FPH and FPC write their settings and then a plain table. */
export const rsHandheld: Format = {
  name: "rs-handheld",
  matches: (table) => table.find(HEADING, 0, 4 * TOP_ROWS) >= 0,
  read(table, options) {
    // The auto peak detector's column is headed "Maximum", though nothing is held.
    const isHeld = holdNamed(new Settings(table, table.find(HEADING)).text(/^trace mode$/)) !== undefined;
    const isAutoPeak = !isHeld && /maximum/i.test(table.text(table.find(HEADING)));
    return amended(readPlain(table, options), (trace) =>
      isAutoPeak && trace.detector === "max-hold" ? { ...trace, detector: "peak" } : trace,
    );
  },
};
