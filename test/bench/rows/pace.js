// The time to a verdict, on simulated pocket analyzers that take as long over a point as the real ones.
import { setTimeout as wait } from "node:timers/promises";
import { SIX_POLES, touchstoneOf } from "../../../dist/lib/src/simulator/two-samples.js";
import { atMost } from "../support/figures.js";
import { withMargin, withPocket } from "../support/pocket.js";

/** At 30 kHz. The tinySA's is the slowest that its firmware allows, and the RF Explorer's was timed on a WSUB1G+. */
const POINT_MS = { tinysa: 1.3, "rf-explorer": 4.1 };
const POINTS_A_WRITE = 20;

/** Of the last of some verdicts. */
function timed({ driver, marginDb, twoSamples, keys, verdicts = 1 }) {
  const station = withMargin(marginDb, "stringent");
  const response = twoSamples && touchstoneOf(SIX_POLES, station.amplifier.centreHz);
  return withPocket({ station, driver, response, keys }, async ({ sweeper, analyzer, read }) => {
    analyzer.pointTimeMs = POINT_MS[driver];
    analyzer.pace = () => wait(POINTS_A_WRITE * POINT_MS[driver]);
    for (let turn = 1; turn < verdicts; turn++) await sweeper.sweep();
    read.points = 0;
    const startMs = performance.now();
    const { verdict } = (await sweeper.sweep()).assessment;
    return { seconds: (performance.now() - startMs) / 1000, points: read.points, verdict };
  });
}

const CASES = {
  "tinySA, 6 dB to spare": { driver: "tinysa", marginDb: 6 },
  "tinySA, with average: 16": { driver: "tinysa", marginDb: 6, keys: { average: 16 } },
  "tinySA, two samples, at the start": { driver: "tinysa", marginDb: 6, twoSamples: true },
  "tinySA, two samples, in between": { driver: "tinysa", marginDb: 6, twoSamples: true, verdicts: 2 },
  "tinySA, 1.2 dB over, confirmed": { driver: "tinysa", marginDb: -1.2 },
  "RF Explorer, 6 dB to spare": { driver: "rf-explorer", marginDb: 6 },
  "RF Explorer, with average: 4": { driver: "rf-explorer", marginDb: 6, keys: { average: 4 } },
  "RF Explorer, 1.2 dB over, confirmed": { driver: "rf-explorer", marginDb: -1.2 },
};

export async function pace() {
  // They spend their time waiting, so they can all run at once.
  const results = await Promise.all(Object.values(CASES).map(timed));
  const [light, , , between] = results;
  const words = ({ seconds, points, verdict }) => `${seconds.toFixed(1)} s, ${points} points, ${verdict}`;
  return {
    figures: Object.fromEntries(Object.keys(CASES).map((name, i) => [name, words(results[i])])),
    targets: [
      atMost("a tinySA's points with 6 dB to spare", light.points, 5400),
      atMost("seconds to a verdict on the whole mask", between.verdict === "pass" ? between.seconds : NaN, 10),
    ],
  };
}
