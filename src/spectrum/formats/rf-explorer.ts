import { TOP_ROWS } from "../../base/table.js";
import { type Format, type RawTrace, requireWithinLimit } from "./format.js";
import { isGarbled, levelOf, Unreadable } from "./points.js";
import { Settings } from "./settings.js";
import { SweepSum } from "./sweeps.js";

const HEADING = /^sweep\W+date\W+time\b/i;
const FIRST_LEVEL = 4;

/** Frequencies run along the heading, and each row is a sweep. A single sweep is saved as a plain table. */
export const rfExplorer: Format = {
  name: "rf-explorer",
  matches: (table) => table.find(HEADING, 0, TOP_ROWS) >= 0,
  read(table) {
    const heading = table.find(HEADING);
    const frequencies = table
      .cells(heading)
      .slice(FIRST_LEVEL)
      .flatMap((cell) => table.number(cell) ?? []);
    requireWithinLimit(frequencies.length, table);
    const rows: number[] = [];
    for (let row = heading + 1; row < table.length; row++) if (/^[\s"]*\d/.test(table.text(row))) rows.push(row);
    const declared = new Settings(table, heading).number(/^total data entries$/) ?? 0;
    const meanOf = (some: readonly number[]): RawTrace => {
      const sum = new SweepSum();
      const unreadable = new Unreadable(table);
      for (const row of some) {
        const cells = table.cells(row).slice(FIRST_LEVEL, FIRST_LEVEL + frequencies.length);
        // The last number of a short row may itself be cut.
        if (cells.length < frequencies.length) cells.pop();
        if (cells.some((cell) => isGarbled(table, cell))) unreadable.add(row);
        sum.add(cells.map((cell) => levelOf(table, cell)));
      }
      const levels = sum.meanDb();
      return {
        frequencies,
        levels: frequencies.map((_, i) => levels[i] ?? NaN),
        frequencyUnit: "MHz",
        unit: "dBm",
        instrument: "RF Explorer",
        sweeps: some.length,
        notes: [
          ...unreadable.notes(),
          ...(rows.length < declared ? [`The file is cut short: it holds ${rows.length} of ${declared} sweeps.`] : []),
        ],
      };
    };
    return { traces: rows.map((row) => () => meanOf([row])), mean: () => meanOf(rows) };
  },
};
