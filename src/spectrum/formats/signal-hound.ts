import { TOP_ROWS } from "../../base/table.js";
import type { Format, RawTrace } from "./format.js";
import { readPlain } from "./plain.js";

/** Spike writes each point's least and greatest power. They differ only with the min/max detector. */
export const signalHound: Format = {
  name: "signal-hound",
  matches: (table) => table.find(/^frequency.*amplitude min/i, 0, TOP_ROWS) >= 0,
  read(table, options) {
    const [readLeast, readGreatest] = readPlain(table, options).traces;
    if (!readLeast) return { traces: [] };
    const read = (): RawTrace => {
      const least = readLeast();
      const greatest = readGreatest?.() ?? least;
      const differ = greatest.levels.some((level, i) => level > (least.levels[i] ?? NaN));
      return { ...greatest, detector: differ ? "peak" : undefined };
    };
    return { traces: [read] };
  },
};
