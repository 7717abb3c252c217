// What light sweeps cost and miss, on simulated pocket analyzers: node test/bench/light-sweeps.js [VERDICTS]
import { median } from "./support/figures.js";
import { withMargin, withPocket } from "./support/pocket.js";

const count = Number(process.argv[2] ?? 30);
const MOST_POINTS = 5400;

const table = {};
for (const driver of ["tinysa", "rf-explorer"]) {
  for (const mask of ["simple", "stringent"]) {
    for (const marginDb of [6, 1.2, -1.2]) {
      const row = { pass: 0, fail: 0, inconclusive: 0 };
      const points = [];
      await withPocket({ station: withMargin(marginDb, mask), driver, mask }, async ({ sweeper, read }) => {
        while (points.length < count) {
          read.points = 0;
          row[(await sweeper.sweep()).assessment.verdict]++;
          points.push(read.points);
        }
      });
      const most = Math.max(...points);
      table[`${driver}, ${mask}, margin ${marginDb} dB`] = {
        ...row,
        "median points": median(points),
        "most points": most,
      };
      if (row.fail !== (marginDb < 0 ? count : 0) || (marginDb >= 6 && most > MOST_POINTS)) process.exitCode = 1;
    }
  }
}
console.table(table);
