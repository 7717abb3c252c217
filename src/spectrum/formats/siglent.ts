import { TOP_ROWS } from "../../base/table.js";
import type { Format } from "./format.js";
import { levelColumns, readPoints, sections } from "./points.js";
import { Settings } from "./settings.js";

export const siglent: Format = {
  name: "siglent-ssa",
  matches: (table) => table.find(/^machine (module|model)\b/i, 0, TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, /^trace data\b/i, /^trace name\b/i).flatMap(({ from, to }) =>
      // Several traces lie side by side, each with its own frequencies.
      levelColumns(table, from)
        .filter(({ level }) => level % 2 === 1)
        .map(({ level }, nth) => () => ({
          ...new Settings(table, from).usual(nth),
          frequencyUnit: "Hz",
          ...readPoints(table, from, to, { frequency: level - 1, level }),
        })),
    ),
  }),
};
