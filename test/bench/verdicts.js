// How often the daemon's verdict is wrong: seeded stations of every kind, each on every simulated analyzer.
// Run after `npm run build`: node test/bench/verdicts.js [STATIONS] [SEED] [KIND]
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evenlySpaced, toDb } from "../../dist/lib/src/base/decibels.js";
import { parse } from "../../dist/lib/src/base/schema.js";
import { configSchema } from "../../dist/lib/src/daemon/config.js";
import { SpuriousSweep } from "../../dist/lib/src/measurements/spurious/sweep.js";
import { Sweeper } from "../../dist/lib/src/monitor/sweeper.js";
import { FRONT_ENDS, FrontEnd } from "../../dist/lib/src/simulator/front-end.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { channelsIn } from "../../dist/lib/src/spectrum/check-file.js";
import { judge } from "../../dist/lib/src/spectrum/judge.js";
import { drawScan } from "./support/scans.js";
import { drawStation, FAR_RANGE } from "./support/stations.js";

const [STATIONS = 5000, SEED = 1] = process.argv.slice(2).map(Number);
const ONLY_KIND = process.argv[4];
const WEAKEST_DBM = -45;
/** `readings` are behind each point of one sweep, `step` is a share of the RBW, and `padDb` is the attenuator's step. */
const BENCH = { driver: "scpi", detector: "rms", readings: 40, step: 0.9, padDb: 1 };
const POCKET = { driver: "tinysa", detector: "sample", readings: 1, step: 0.5, padDb: 1 };
const ANALYZERS = {
  "tinysa-ultra": POCKET,
  "tinysa-high": POCKET,
  "rf-explorer": { ...POCKET, driver: "rf-explorer", step: 0.75, padDb: 30 },
  "siglent-ssa": BENCH,
  "rigol-dsa": BENCH,
  "keysight-x": { ...BENCH, step: 0.5 },
  "sees 86 dB": {
    ...BENCH,
    step: 0.5,
    front: { ...FRONT_ENDS["keysight-x"], noiseDbmPerHz: -160, phaseNoiseDbcPerHz: -145, inputDbm: -16 },
  },
};

const random = new Random(SEED);
const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];

function sweeperOn(name, { source, mask, keys }, seed) {
  const { driver, detector, readings, step, padDb, front } = ANALYZERS[name];
  const settings = front ?? {
    ...FRONT_ENDS[name],
    inputDbm: random.between(WEAKEST_DBM, FRONT_ENDS[name].overloadDbm),
    phaseNoiseLevelFromHz: pick([Infinity, Infinity, 3e6, 1e6]),
  };
  const frontEnd = new FrontEnd([source], { ...settings, seed });
  async function sweep({ startHz, stopHz, rbwHz, average, attenuationDb = 0 }) {
    const frequencyHz = evenlySpaced(startHz, stopHz, Math.ceil((stopHz - startHz) / (step * rbwHz)) + 1);
    const tuning = { rbwHz, detector, attenuationDb: padDb * Math.ceil(Math.min(30, attenuationDb) / padDb) };
    const { levelDb } = frontEnd.measure(frequencyHz, { ...tuning, samples: readings * average });
    const { instrument, overloadDbm } = settings;
    const inputLimitDbm = overloadDbm + tuning.attenuationDb;
    return { frequencyHz, levelDb, ...tuning, unit: "dBm", sweeps: average, instrument, inputLimitDbm };
  }
  const calibrated = pick([{}, { noiseFloor: settings.noiseDbmPerHz + toDb(1.0645 * 30e3) }]);
  const { value: config, problems } = parse(configSchema, {
    site: { id: "bench" },
    dataDir: join(tmpdir(), "maskwatch-no-data"),
    links: { bench: { tcp: "192.0.2.1:1" } },
    transmitters: { tx: { channel: 27, mask, analyzer: { driver, link: "bench", ...keys, ...calibrated } } },
  });
  if (problems) throw new Error(problems[0].message);
  const transmitter = config.transmitters.tx;
  return {
    settings,
    sweeper: new Sweeper({ sweep }, { id: "tx", transmitter, analyzer: transmitter.analyzer, config }),
  };
}

async function verdictOf(sweeper, { kind }) {
  const { assessment } = await sweeper.sweep();
  if (kind !== "far leak" || assessment.signal !== "present" || assessment.verdict === "fail")
    return assessment.verdict;
  const { state } = (await new SpuriousSweep(sweeper, FAR_RANGE).take(assessment)).status;
  return state === "fail" || (state === "pass" && assessment.verdict === "pass") ? state : "inconclusive";
}

const rows = {};
const kinds = {};
function count(table, name, marginDb, verdict) {
  const row = (table[name] ??= { "right pass": 0, "right fail": 0, undecided: 0, "false pass": 0, "false fail": 0 });
  const isRight = verdict === (marginDb > 0 ? "pass" : "fail");
  const column = verdict === "pass" || verdict === "fail" ? `${isRight ? "right" : "false"} ${verdict}` : "undecided";
  row[column]++;
  return column.startsWith("false");
}

const clean = { all: 0, undecided: 0 };
let wrong = 0;
for (let n = 0; n < STATIONS; n++) {
  const drawn = drawStation(random, pick);
  for (const name of Object.keys(ANALYZERS)) {
    const { sweeper, settings } = sweeperOn(name, drawn, Math.floor(random.between(0, 2 ** 31)));
    // After the draws, so that one kind replays as it ran among the rest.
    if (ONLY_KIND && drawn.kind !== ONLY_KIND) continue;
    const verdict = await verdictOf(sweeper, drawn);
    if (count(rows, name, drawn.marginDb, verdict)) {
      wrong++;
      console.log(`False ${verdict}:`, JSON.stringify({ n, name, ...drawn, source: undefined, settings }));
    }
    if (name !== "sees 86 dB") continue;
    count(kinds, drawn.kind, drawn.marginDb, verdict);
    if (drawn.fault.neighbours) continue;
    clean.all++;
    if (verdict !== "pass" && verdict !== "fail") clean.undecided++;
  }
}

const scans = { scans: Math.round(STATIONS / 5), failed: 0, "stations 10 dB up": 0, found: 0, invented: 0 };
for (let seed = 0; seed < scans.scans; seed++) {
  const { heard, trace } = drawScan(random, pick, seed);
  if (judge(trace, { channel: 27, mask: pick(["simple", "stringent"]) }).verdict === "fail") scans.failed++;
  const found = channelsIn(trace);
  const plain = heard.filter(({ heightDb }) => heightDb > 10);
  scans["stations 10 dB up"] += plain.length;
  scans.found += plain.filter(({ channel }) => found.includes(channel)).length;
  scans.invented += found.filter((channel) => !heard.some((each) => each.channel === channel)).length;
}

console.table(rows);
console.log("By kind, on the analyzer that sees 86 dB down:");
console.table(kinds);
console.log(`Undecided there, of samples with no neighbour: ${clean.undecided} of ${clean.all}.`);
console.table({ "From an antenna, all legal": scans });
process.exitCode = wrong || scans.failed || clean.undecided > clean.all / 100 ? 1 : 0;
