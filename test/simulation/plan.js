/** All that one seed decides: a site, and the steps that befall it. Any step may be left out, to shorten a story. */
import { randomOf } from "./random.js";
import { drawSite, EDITS } from "./site.js";

export const END_S = 3600;
/** By then the disk, the clock and the destinations have mended, so that every guarantee falls due before the end. */
export const CALM_S = 2500;
/** How long the daemon may wait for one of its ticks, in a seed that is not prompt. */
export const LATEST_TICK_S = 25;
const DAY_S = 86_400;

const PLANT_FAULTS = [
  ["vswr", 1.6],
  ["vswr", 4],
  ["vswr", 4],
  ["powerShare", 0.7],
  ["powerShare", 0.3],
  ["powerShare", 1.8],
  ["isOff", 1],
  ["isOff", 1],
  ["temperatureC", 65],
  ["temperatureC", 85],
  ["currentA", 0.8],
  ["isInterlocked", 1],
  ["isOverMask", 1],
  ["lacksTemperature", 1],
  ["lacksReflected", 1],
];
const REFUSALS = ["unreachable", "silent", "unanswered", 500, 429, 401, 400];

/** The kinds of step. Each takes the keys that it is not to draw. */
function stepsOf(random, site) {
  const { pick, whole, chance } = random;
  const lasting = () => pick([whole(1, 20), whole(20, 200), whole(200, 900), whole(200, 900), END_S]);
  const where = () => pick(Object.keys(site.transmitters));
  const someone = () => pick(pick(Object.values(site.notify)).addresses);
  const wrongClock = () => pick(["1970", "1970", -3 * DAY_S, -3600, -100, 100, 3600, 500 * DAY_S]);
  const draws = {
    fault() {
      const [field, value] = pick(PLANT_FAULTS);
      const spells = chance(0.15) && { onS: pick([4, 8, 12]), offS: pick([4, 8, 12]) };
      return { id: where(), field, value, forS: lasting(), ...spells };
    },
    device() {
      const name = pick(["amplifier", "coupler", "analyzer"]);
      const state = pick(["dead", "dead", "flaky", name === "analyzer" ? "frozen" : "dead"]);
      return { id: where(), name, state, forS: lasting() };
    },
    destination: () => ({
      address: pick([someone(), someone(), someone(), whole(0, 6), "deadman", "broker"]),
      state: pick(REFUSALS),
      forS: lasting(),
    }),
    disk: () => ({ state: pick(["full", "full", "locked"]), forS: lasting() }),
    clock: () => ({ to: wrongClock(), forS: lasting() }),
    reload: () => ({ edit: pick(Object.keys(EDITS)), seed: whole(0, 1e9) }),
    badReload: () => ({ text: pick(["site: [", "site: { id: ridge }\nnotfy: {}", `site: ${"[".repeat(3000)}`]) }),
    restart: () => ({ how: pick(["kill", "kill", "stop"]), downS: pick([1, 1, 5, 100]) }),
    killInWrite: () => ({ writes: whole(0, 5), downS: 1 }),
    acknowledge: () => ({ which: pick(["all", whole(0, 9)]) }),
    shelve: () => ({ which: whole(0, 9), holdS: pick([60, 300, 900, 14_400]) }),
    unshelve: () => ({}),
    maintain: () => ({ id: where(), holdS: pick([60, 300, 900, 14_400]) }),
    endMaintenance: () => ({ id: where() }),
    logIn: () => ({}),
    comeBack: () => ({}),
    enterFrequency: () => ({ id: where(), day: `2026-02-${whole(10, 28)}` }),
  };
  return Object.fromEntries(
    Object.entries(draws).map(([kind, draw]) => [kind, (atS, keys) => ({ atS, kind, ...draw(), ...keys })]),
  );
}

/** Steps that belong together, which chance alone would seldom bring about. Each fills in the rest at random. */
function scenesOf(random, site, step) {
  const { pick, whole, chance } = random;
  const id = pick(Object.keys(site.transmitters));
  const steady = { id, forS: whole(600, 1500), onS: undefined };
  const fault = (atS, [field, value], keys) => step.fault(atS, { ...steady, field, value, ...keys });
  const answer = (atS) => (chance(0.7) ? step.acknowledge(atS, { which: "all" }) : step.shelve(atS, { holdS: 14_400 }));
  const upset = (atS) => pick([step.reload, step.reload, step.restart, step.killInWrite])(atS);
  return {
    answeredThenChanged(atS) {
      const [first, second] = pick([
        [
          ["powerShare", 0.7],
          ["powerShare", 1.8],
        ],
        [
          ["lacksTemperature", 1],
          ["lacksReflected", 1],
        ],
        [
          ["vswr", 1.6],
          ["vswr", 4],
        ],
        [pick(PLANT_FAULTS), pick(PLANT_FAULTS)],
      ]);
      const spells = chance(0.3) && { onS: pick([4, 12]), offS: pick([4, 8]) };
      return [fault(atS, first), answer(atS + whole(60, 120)), fault(atS + whole(130, 200), second, spells)];
    },
    recycling: (atS) => [fault(atS, ["isOff", 1], { onS: pick([8, 12]), offS: pick([4, 8]) })],
    servicing(atS) {
      const backS = atS + whole(40, 200);
      const work = fault(atS + 10, pick([["isOff", 1], pick(PLANT_FAULTS)]), { forS: backS - atS - 10 });
      return [step.maintain(atS, { id, holdS: 900 }), work, step.endMaintenance(backS + whole(-5, 30), { id })];
    },
    powerCut(atS) {
      const downS = pick([1, 30]);
      const skipS = pick([0, 3600, 2 * DAY_S, 2 * DAY_S, 40 * DAY_S]);
      const hold = pick([step.maintain, step.shelve, step.enterFrequency])(atS - 20, {
        id,
        holdS: pick([300, 14_400]),
      });
      const atBoot = pick([
        step.clock(atS + 1, { forS: downS + pick([1, 1, 60, 600]) }),
        step.disk(atS + 1, { state: "locked", forS: downS + pick([3, 20, 200]) }),
      ]);
      const cut = step.restart(atS, { how: "kill", downS, skipS });
      const visits = [step.logIn(atS - 30), step.comeBack(atS + downS + whole(2, 30))];
      return [fault(atS - 150, pick([["isOff", 1], pick(PLANT_FAULTS)])), hold, cut, atBoot, ...visits];
    },
    unwritten(atS) {
      const what = pick(PLANT_FAULTS.slice(0, 10));
      const before = [fault(atS - 150, what, { forS: whole(160, 200) }), answer(atS - 50)];
      const meanwhile = [step.maintain(atS + 20), step.destination(atS, { forS: 300 })].filter(() => chance(0.3));
      const troubles = [step.disk(atS, { forS: whole(150, 400) }), upset(atS + whole(100, 160))];
      return [...before, ...meanwhile, ...troubles, fault(atS + whole(130, 170), what)];
    },
    crashLoop(atS) {
      const kills = Array.from({ length: 24 }, (_, i) => step.restart(atS + 5 * i, { how: "kill", downS: 1 }));
      return chance(0.3) ? [fault(atS, ["vswr", 4]), ...kills] : [];
    },
  };
}

export function drawPlan(seed) {
  const random = randomOf(seed);
  const { pick, whole, chance } = random;
  const site = drawSite(random);
  const step = stepsOf(random, site);
  const scenes = Object.values(scenesOf(random, site, step));
  const steps = Array.from({ length: pick([0, 1, 1, 2]) }, () => pick(scenes)(whole(200, CALM_S - 500))).flat();
  // Each seed has only some kinds, so that none is always drowned by the rest.
  const kinds = ["fault", "fault", ...Object.keys(step).filter(() => chance(0.5))];
  if (kinds.includes("reload")) kinds.push("reload");
  for (let count = whole(4, 20); count > 0; count--) {
    // Faults hide where one thing begins or ends just as another does.
    const near = steps.length && chance(0.6) ? pick(steps) : { atS: whole(0, CALM_S) };
    const edgeS = near.atS + pick([0, near.forS ?? near.holdS ?? 0]);
    const atS = edgeS + pick([whole(-3, 12), whole(0, 120)]);
    steps.push(step[pick(kinds)](atS > 0 && atS < CALM_S ? atS : whole(1, CALM_S - 1)));
  }
  for (const each of steps) {
    if (["destination", "disk", "clock"].includes(each.kind)) each.forS = Math.min(each.forS, CALM_S - each.atS);
  }
  return {
    seed,
    site,
    endS: END_S,
    isPrompt: chance(0.02),
    sweepS: pick([1, 3, 10]),
    steps: steps.sort((a, b) => a.atS - b.atS),
  };
}
