// The forecast's figures in docs/testing.md: node test/bench/forecast.js [RUNS] [SEED], after a build.
import { simulateMargins } from "../../dist/lib/src/simulator/margins.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { DEFAULT_HORIZON_DAYS, forecastOf } from "../../dist/lib/src/spectrum/forecast.js";

const [runs = 200, seed = 5] = process.argv.slice(2).map(Number);
const random = new Random(seed);

/** Asks every hour, as the daemon does. Gives the hour since which a warning has stood at `toHour`, and whether any came. */
function watch({ lowerDb, upperDb }, toHour) {
  let [sinceHour, warned, raises] = [undefined, undefined, 0];
  for (let hour = 1; hour <= toHour; hour++) {
    const sides = { lower: lowerDb.slice(0, hour), upper: upperDb.slice(0, hour) };
    const { state, side } = forecastOf(sides, DEFAULT_HORIZON_DAYS, warned);
    if (state === "learning") continue;
    if (state === "warning" && !warned) [sinceHour, raises] = [hour, raises + 1];
    warned = state === "warning" ? side : undefined;
  }
  return { sinceHour: warned && sinceHour, raises };
}

let falseMonths = 0;
for (let run = 0; run < runs; run++) {
  const margins = simulateMargins(random, { days: 30, marginDb: random.between(1, 5) });
  if (watch(margins, 30 * 24).raises) falseMonths++;
}

const leadDays = [];
let repeated = 0;
while (leadDays.length < runs) {
  const drift = { fromDay: random.between(0, 20), dbPerDay: random.between(0.05, 0.3) };
  const margins = simulateMargins(random, { days: 200, marginDb: random.between(3, 6), drift });
  if (margins.failsAtHour < 0) continue;
  const { sinceHour, raises } = watch(margins, margins.failsAtHour);
  leadDays.push(sinceHour ? (margins.failsAtHour - sinceHour) / 24 : 0);
  if (raises > 1) repeated++;
}
const inTime = leadDays.filter((days) => days >= 3).length;
const share = (count) => `${count} of ${runs} (${((100 * count) / runs).toFixed(1)} %)`;
console.log(`Simulated steady months with a false warning: ${share(falseMonths)}`);
console.log(`Simulated drifts with a warning that stood from three days ahead or more: ${share(inTime)}`);
console.log(`Median notice: ${leadDays.sort((a, b) => a - b)[runs >> 1].toFixed(1)} days`);
console.log(`Drifts whose warning cleared and came again: ${share(repeated)}`);
process.exitCode = falseMonths <= 0.01 * runs && inTime >= 0.9 * runs ? 0 : 1;
