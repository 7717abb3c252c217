// How often the sweeper's verdict is wrong, on modelled stations through modelled analyzers, many of them overdriven.
// Run after `npm run build`: node test/bench/analyzer-distortion.js [SEED]
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evenlySpaced } from "../../dist/lib/src/base/decibels.js";
import { Sweeper } from "../../dist/lib/src/monitor/sweeper.js";
import { maskLimitDb } from "../../dist/lib/src/rules/masks.js";
import { FrontEnd } from "../../dist/lib/src/simulator/front-end.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { Station } from "../../dist/lib/src/simulator/station.js";
import { judge } from "../../dist/lib/src/spectrum/judge.js";

const CASES = 3000;
const random = new Random(Number(process.argv[2] ?? 1));
const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
const counts = {};

function trueMarginDb(station, mask) {
  const offsetsMhz = Array.from({ length: 26 }, (_, k) => (k - 12.5) / 2);
  const attenuationDb = (mhz) => station.attenuationDb(station.centreHz + (mhz + 3 * Math.sign(mhz)) * 1e6);
  return Math.min(...offsetsMhz.map((mhz) => attenuationDb(mhz) - maskLimitDb(mask, mhz)));
}

for (let seed = 0; seed < CASES; seed++) {
  const transmitter = { channel: 27, mask: pick(["simple", "stringent"]) };
  const fault = pick([
    {},
    { driveDb: random.between(0, 5) },
    { filterShiftHz: random.between(-700e3, 700e3) },
    { spur: { offsetHz: random.between(3.6e6, 9e6), levelDb: random.between(-85, -45) } },
  ]);
  const station = new Station({ channel: 27, powerW: 500, ...fault });
  const marginDb = trueMarginDb(station, transmitter.mask);
  if (Math.abs(marginDb) < 1) continue;
  const frontEnd = new FrontEnd([station], {
    seed,
    inputDbm: random.between(-20, 9),
    thirdOrderInterceptDbm: random.between(0, 22),
    noiseDbmPerHz: random.between(-162, -145),
  });
  const samples = pick([4, 16, 160]);
  const sweep = async ({ startHz, stopHz, rbwHz, attenuationDb = 10 }) => {
    const frequencyHz = evenlySpaced(startHz, stopHz, Math.ceil((2 * (stopHz - startHz)) / rbwHz) + 1);
    const tuning = { rbwHz, attenuationDb, detector: "rms" };
    return { frequencyHz, ...frontEnd.measure(frequencyHz, { ...tuning, samples }), ...tuning, unit: "dBm" };
  };
  const analyzer = { driver: {}, settings: { average: 1, excludeChannels: [] } };
  const config = { dataDir: join(tmpdir(), "maskwatch-no-data"), transmitters: {} };
  const sweeper = new Sweeper({ sweep }, { id: "tx", transmitter, analyzer, config });
  const results = {
    "one sweep": judge(await sweeper.measure(), transmitter),
    checked: (await sweeper.sweep()).assessment,
  };
  for (const [method, { verdict }] of Object.entries(results)) {
    const row = (counts[`${marginDb > 0 ? "legal" : "in violation"}, ${method}`] ??= { pass: 0, fail: 0, neither: 0 });
    row[verdict in row ? verdict : "neither"]++;
  }
}
console.table(counts);
