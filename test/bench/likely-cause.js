// The confusion table of docs/testing.md: node test/bench/likely-cause.js [CASES_OF_EACH] [SEED], after a build.
import { FrontEnd } from "../../dist/lib/src/simulator/front-end.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { Station } from "../../dist/lib/src/simulator/station.js";
import { CAUSES } from "../../dist/lib/src/spectrum/assessment.js";
import { likelyCause } from "../../dist/lib/src/spectrum/cause.js";
import { judge } from "../../dist/lib/src/spectrum/judge.js";

const [each = 200, seed = 2] = process.argv.slice(2).map(Number);
const random = new Random(seed);
const pick = (...items) => items[Math.floor(random.uniform() * items.length)];
const eitherWay = (low, high) => pick(-1, 1) * random.between(low, high);

const FAULTS = {
  compression: () => pick({ driveDb: random.between(0.5, 5) }, { shoulderDb: random.between(24, 38) }),
  "filter-drift": () => ({ filterShiftHz: eitherWay(150e3, 900e3) }),
  spur: () => ({ spur: { offsetHz: eitherWay(3.05e6, 9.3e6), levelDb: random.between(-75, -30) } }),
  "no-filter": () => ({ filter: false, shoulderDb: random.between(32, 50) }),
  "other-station": (channel) => ({
    neighbours: [{ channel: channel + pick(-1, 1), relativeDb: random.between(-45, 5) }],
  }),
};

/** What is named for one station with this fault, or undefined where the verdict gives nothing to explain. */
function named(fault) {
  const channel = pick(3, 8, 12, 15, 21, 27, 35);
  // No station is perfect apart from its fault.
  const usual = { shoulderDb: random.between(40, 44), filterShiftHz: random.between(-40e3, 40e3) };
  const station = new Station({ channel, powerW: 500, ...usual, ...FAULTS[fault](channel) });
  const slopeDbPerHz = random.between(-0.1, 0.1) / 1e6;
  const frontEnd = new FrontEnd([station], {
    seed: Math.floor(random.uniform() * 2 ** 31),
    noiseDbmPerHz: random.between(-165, -145),
    sampleGainDb: (hz) => slopeDbPerHz * (hz - station.centreHz),
  });
  const rbwHz = pick(10e3, 30e3);
  const frequencyHz = new Float64Array(38e6 / rbwHz).map((_, i) => station.centreHz - 9.5e6 + (i * rbwHz) / 2);
  const tuning = { rbwHz, attenuationDb: 10, detector: "rms", samples: pick(1, 4, 16, 160) };
  const trace = { frequencyHz, ...frontEnd.measure(frequencyHz, tuning), ...tuning, unit: "dBm" };
  const assessment = judge(trace, { channel, mask: pick("simple", "stringent", "stringent", "full-service") });
  const isCovered = fault === "other-station" && assessment.bands.some(({ doubt }) => doubt === "station");
  return assessment.verdict === "fail" || isCovered ? likelyCause(trace, assessment).kind : undefined;
}

const table = {};
let [right, drawn] = [0, 0];
for (const fault of Object.keys(FAULTS)) {
  const row = (table[fault] = Object.fromEntries(CAUSES.map((kind) => [kind, 0])));
  for (let count = 0; count < each; drawn++) {
    const kind = named(fault);
    if (!kind) continue;
    row[kind]++;
    count++;
  }
  right += row[fault];
}
const total = each * Object.keys(FAULTS).length;
console.table(table);
console.log(`Simulated: ${right} of ${total} right (${((100 * right) / total).toFixed(1)} %), from ${drawn} drawn.`);
process.exitCode = right >= 0.95 * total ? 0 : 1;
