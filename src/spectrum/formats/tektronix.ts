import { type Table, TOP_ROWS } from "../../base/table.js";
import type { Format, RawTrace } from "./format.js";
import { readPoints, sections } from "./points.js";
import { detectorNamed, holdNamed, Settings } from "./settings.js";
import { levelUnit } from "./units.js";

const SECTION = /^\[/;

export const tektronix: Format = {
  name: "tektronix-rsa",
  matches: (table) => table.find(/^\[(global parameters|traces)\]/i, 0, TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, /^\[trace\]/i, SECTION).map(({ from, to }) => (): RawTrace => {
      const [name = "", ...rest] = table.cells(from);
      const own = new Settings(table, Math.min(to, from + 6), from);
      const all = new Settings(table, from);
      // Spectrum exports put the level first, and EMC exports the frequency.
      const columns = own.text(/^xstart$/) ? { frequency: 1, level: 0 } : { frequency: 0, level: 1 };
      const data = table.find(/^[-+]?[\d.]/, from + 1, to);
      return {
        frequencyUnit: own.text(/^xunits$/) ?? own.text(/^xstart$/, 1),
        unit: rest.find(levelUnit),
        rbwHz: all.usual().rbwHz,
        noiseBandwidthHz: all.hz(/^marker power enbw$/),
        detector: detectorOf(table, name),
        declaredPoints: own.number(/^numberpoints$/),
        ...readPoints(table, data < 0 ? to : data, to, columns),
      };
    }),
  }),
};

function detectorOf(table: Table, trace: string): RawTrace["detector"] {
  const section = sections(table, /^\[trace parameters\]/i, SECTION).find(({ from }) => table.cells(from)[0] === trace);
  if (!section) return undefined;
  const settings = new Settings(table, section.to, section.from);
  return (
    holdNamed(settings.text(/^(trace processing )?function$/)) ??
    detectorNamed(settings.text(/^detection$/) ?? settings.text(/^trace description$/, 1))
  );
}
