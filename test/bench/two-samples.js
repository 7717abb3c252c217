// Seeded stations on a simulated tinySA Ultra at -20 dBm behind a switch: node test/bench/two-samples.js [COUNT] [FIRST]
import { maskLimitDb } from "../../dist/lib/src/rules/masks.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { touchstoneOf, TwoSampleStation } from "../../dist/lib/src/simulator/two-samples.js";
import { withPocket } from "./support/pocket.js";

const [count, first] = [Number(process.argv[2] ?? 1000), Number(process.argv[3] ?? 1)];
const LEAST_PASSING_SHARE = 0.95;

function draw(seed) {
  const random = new Random(seed * 7919);
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const station = new TwoSampleStation({
    channel: pick([9, 14, 27, 36]),
    powerW: 500,
    shoulderDb: random.between(40, 55),
  });
  const inFile = { poles: pick([4, 6, 6, 6, 8]), halfWidthHz: random.between(2.8e6, 3.05e6), shiftHz: 0 };
  const filter = pick(["sound", "sound", "sound", "sound", "crept", "drifted", "swapped"]);
  station.filter = {
    ...inFile,
    ...(filter === "crept" && { shiftHz: pick([-1, 1]) * random.between(20e3, 200e3) }),
    ...(filter === "drifted" && { shiftHz: pick([-1, 1]) * random.between(200e3, 600e3) }),
    ...(filter === "swapped" && { poles: inFile.poles - 2 }),
  };
  if (random.uniform() < 0.5) {
    const [fromEdgeMhz, marginDb] = [random.between(0.6, 6.4), random.between(-6, 8)];
    const offsetHz = pick([-1, 1]) * (3 + fromEdgeMhz) * 1e6;
    station.spur = { offsetHz, levelDb: -maskLimitDb("stringent", fromEdgeMhz) - marginDb, arises: "before" };
    // An amplifier's spur is far weaker than its signal. What would have to be stronger arises after the filter.
    const { tones, signals } = station.before.emission();
    if (tones.at(-1).powerW > signals[0].powerW / 10 || random.uniform() < 0.2) station.spur.arises = "after";
  }
  const response = touchstoneOf(inFile, station.amplifier.centreHz, () => 0.1 * random.normal());
  // Nobody has confirmed that the phase noise goes on falling, so some stay level a little way out.
  const front = { seed, phaseNoiseLevelFromHz: pick([Infinity, Infinity, 3e6]) };
  return { station, filter, response, front };
}

function trueMarginDb(station) {
  const { centreHz } = station.amplifier;
  const offsetsHz = Array.from({ length: 28 }, (_, k) => (k % 2 ? 1 : -1) * (3.25e6 + (k >> 1) * 0.5e6));
  return Math.min(
    ...[...offsetsHz, ...(station.spur ? [station.spur.offsetHz] : [])].map(
      (hz) => station.attenuationDb(centreHz + hz) - maskLimitDb("stringent", Math.abs(hz) / 1e6 - 3),
    ),
  );
}

const table = {};
const wrong = [];
for (let seed = first; seed < first + count; seed++) {
  const drawn = draw(seed);
  const marginDb = trueMarginDb(drawn.station);
  const { verdict, reasons } = await withPocket(drawn, async ({ sweeper }) => (await sweeper.sweep()).assessment);
  const truth =
    marginDb >= 3
      ? "3 dB to spare"
      : marginDb >= 1
        ? "1 to 3 dB to spare"
        : marginDb > -1
          ? "within 1 dB"
          : "1 dB over";
  const row = (table[`${drawn.filter} filter, ${truth}`] ??= { pass: 0, fail: 0, neither: 0, "no longer matches": 0 });
  row[verdict in row ? verdict : "neither"]++;
  row["no longer matches"] += reasons.some(({ message }) => message.includes("no longer matches"));
  const isFalse = verdict === "pass" ? marginDb <= -1 : verdict === "fail" && marginDb >= 1;
  const about = `Seed ${seed}: ${verdict}, with a ${drawn.filter} filter and a true margin of ${marginDb.toFixed(1)} dB`;
  if (isFalse) wrong.push(about);
}
console.table(Object.fromEntries(Object.entries(table).sort()));
const { pass, fail, neither } = table["sound filter, 3 dB to spare"] ?? {};
const share = pass / (pass + fail + neither);
console.log(
  `${wrong.length} wrong verdicts. ${(100 * share).toFixed(1)} % pass of those with a sound filter and 3 dB to spare.`,
);
for (const line of wrong) console.log(line);
process.exitCode = Number(wrong.length > 0 || share < LEAST_PASSING_SHARE);
