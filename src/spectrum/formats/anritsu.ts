import { TOP_ROWS } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import type { Format, RawTrace } from "./format.js";
import { readPoints, sections } from "./points.js";
import { CODED_DETECTOR, Settings } from "./settings.js";

const DONE = /^#/;

/** .spa files write KEY=value and .csv files KEY,value. Settings are in MHz, and a point's level comes first. */
export const anritsu: Format = {
  name: "anritsu",
  matches: (table) => table.find(/^(<anritsu>|# begin (spa|trace \w) (setup|data))/i, 0, TOP_ROWS) >= 0,
  read(table) {
    const cellsOf = (row: number): string[] =>
      table.cells(row).flatMap((cell) => cell.split(/=|\s,\s/).map((part) => part.trim()));
    const setupOf = (letter: string): Settings[] =>
      sections(table, new RegExp(`^# begin trace ${letter} setup`, "i"), DONE)
        .filter(({ from, to }) => to > from)
        .slice(0, 1)
        .map(({ from, to }) => new Settings(table, to, from));
    return {
      traces: sections(table, /^# begin trace [a-z] data/i, DONE).map(({ from, to }) => (): RawTrace => {
        const letter = /trace ([a-z])/i.exec(table.text(from - 1))?.[1] ?? "A";
        const [setup] = [...setupOf(letter), ...setupOf("A")];
        const model = new Settings(table, TOP_ROWS).text(/^(model|mn)$/);
        const points = readPoints(table, from, to, { frequency: 2, level: 1 }, cellsOf);
        points.notes?.push(CODED_DETECTOR);
        return {
          frequencyUnit: "MHz",
          unit: setup?.number(/^units$/) === 0 ? "dBm" : undefined,
          rbwHz: setup?.hz(/^rbw$/, "MHz"),
          attenuationDb: setup?.number(/^input atten$/),
          declaredPoints: setup?.number(/^ui data points$/),
          instrument: model && excerpt(model),
          ...points,
        };
      }),
    };
  },
};
