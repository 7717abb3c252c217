/** The simulation's command line. See docs/testing.md. */
import { spawnSync } from "node:child_process";
import { register } from "node:module";
import { parseArgs } from "node:util";
import { FAULTS } from "./faults.js";
import { FOUND } from "./found.js";
import { drawPlan } from "./plan.js";
import { shortened, storyOf } from "./story.js";

const USAGE = `npm run simulate -- [--seeds N] [--from SEED] [--keep-going]   run N seeds (1000), from seed 1
npm run simulate -- --seed SEED [--whole]                      replay one, and tell its story
npm run simulate -- --put-back all|FAULT                       show that a mended fault would be caught
FAULT is one of: ${Object.keys(FAULTS).join(", ")}.`;

function readFlags() {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }];
  const options = {
    seeds: text,
    from: text,
    seed: { ...text, multiple: true },
    "put-back": text,
    "keep-going": flag,
    whole: flag,
  };
  const { values } = parseArgs({ options });
  const whole = (name, given) => {
    if (/^[1-9]\d{0,8}$/.test(given)) return Number(given);
    throw new Error(`--${name} takes a whole number from 1.`);
  };
  const fault = values["put-back"];
  if (fault !== undefined && fault !== "all" && !Object.hasOwn(FAULTS, fault))
    throw new Error(`There is no fault "${fault}".`);
  const { seeds = fault ? 10_000 : 1000, from = 1 } = values;
  const seed = values.seed?.map((given) => whole("seed", given));
  return { ...values, fault, seeds: whole("seeds", seeds), from: whole("from", from), seed };
}

/** Each needs a process of its own, since it changes modules as they load. */
function putBackAll({ seeds, from }) {
  const missed = Object.keys(FAULTS).filter((name) => {
    const args = [process.argv[1], "--put-back", name, "--seeds", seeds, "--from", from];
    return spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0;
  });
  console.log(`${Object.keys(FAULTS).length - missed.length} caught; ${missed.join(", ") || "none"} missed.`);
  return !missed.length;
}

async function putBack({ fault, seeds, from }, play) {
  const { symptom, suits } = FAULTS[fault];
  for (let seed = from; seed < from + seeds; seed++) {
    const plan = drawPlan(seed);
    const { breach } = suits(plan) ? await play(plan) : {};
    if (!breach) continue;
    console.log(`${fault}: seed ${seed}. ${breach.rule}: ${breach.text}`);
    // A patch that merely breaks the daemon, or breaks something else, shows nothing.
    if (symptom.test(breach.text)) return true;
    if (breach.rule === "Stays up") return false;
  }
  console.log(`${fault}: not caught in ${seeds} seeds.`);
  return false;
}

async function replay({ seed, whole }, play) {
  let holds = true;
  for (const plan of seed.map(drawPlan)) {
    const oracle = await play(plan);
    console.log(storyOf(oracle.breach && !whole ? await shortened(plan, play) : oracle));
    holds &&= !oracle.breach;
  }
  return holds;
}

async function replayFound(play) {
  let holds = true;
  for (const [name, plan] of Object.entries(FOUND)) {
    const oracle = await play(plan);
    console.log(oracle.breach ? `Broken: ${name}\n${storyOf(oracle)}` : `Holds: ${name}`);
    holds &&= !oracle.breach;
  }
  return holds;
}

async function search({ seeds, from, "keep-going": keepsGoing }, play) {
  if (!(await replayFound(play))) return false;
  const demands = {};
  let [ran, broken] = [0, 0];
  for (let seed = from; seed < from + seeds && (keepsGoing || !broken); seed++) {
    const oracle = await play(drawPlan(seed));
    for (const name in oracle.demands) demands[name] = (demands[name] ?? 0) + 1;
    if (++ran % 100 === 0) console.log(`${ran} seeds so far.`);
    if (!oracle.breach) continue;
    broken++;
    if (keepsGoing) console.log(`Seed ${seed}. ${oracle.breach.rule}: ${oracle.breach.text}`);
    else await replay({ seed: [seed] }, play);
  }
  const { user, system } = process.cpuUsage();
  console.log("Seeds in which the oracle checked that:");
  for (const name of Object.keys(demands).sort()) console.log(`${String(demands[name]).padStart(7)}  ${name}`);
  console.log(`${ran - broken} of ${ran} seeds held, at ${Math.round((user + system) / 1000 / ran)} ms of CPU a seed.`);
  return !broken;
}

async function main(flags) {
  if (flags.fault === "all") return putBackAll(flags);
  register("./hooks.js", import.meta.url, { data: { fault: flags.fault } });
  const { play } = await import("./world.js");
  return (flags.seed ? replay : flags.fault ? putBack : search)(flags, play);
}

let flags;
try {
  flags = readFlags();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
process.exitCode = (await main(flags)) ? 0 : 1;
