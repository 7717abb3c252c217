/** A failing seed, cut down to the steps that matter and told in order. */
const MOST_LINES = 50;

/** Leaves out each step without which the same rule is still broken. */
export async function shortened(plan, play) {
  let oracle = await play(plan);
  const { rule, atS } = oracle.breach ?? {};
  let steps = plan.steps.filter((step) => step.atS <= atS);
  for (const step of steps.toReversed()) {
    const fewer = steps.filter((each) => each !== step);
    const tried = await play({ ...plan, steps: fewer });
    if (tried.breach?.rule === rule) [steps, oracle] = [fewer, tried];
  }
  return oracle;
}

const clockOf = (timeS) => new Date(1000 * timeS).toISOString().slice(12, 21);
const inUse = (key, value) =>
  key && !/^\d/.test(key) && (!value || value.length === 0) && key !== "address" ? undefined : value;
const inline = (value) => JSON.stringify(value, inUse).replaceAll('"', "").replaceAll(",", ", ").slice(1, -1);
const brief = ({ seq, transmitter, alarm, type, severity, suppressed }) =>
  `#${seq} ${transmitter}/${alarm} ${type}${type === "raised" ? ` ${severity}` : ""}${suppressed ? ` (${suppressed})` : ""}`;

/** The sections that differ. */
function changesOf(site, earlier) {
  const isChanged = (key) => JSON.stringify(site[key]) !== JSON.stringify(earlier?.[key]);
  return Object.fromEntries(
    ["transmitters", "notify", "routes", "isRenamed", "folder"].filter(isChanged).map((key) => [key, site[key]]),
  );
}

const WORDS = {
  started: () => "The daemon starts.",
  configured: ({ site, earlier }) => `Its config ${earlier ? "now has" : "is"} ${inline(changesOf(site, earlier))}`,
  ended: ({ how, skipS }) => `The daemon is ${how}${skipS ? `, and the power is off for ${skipS / 3600} h` : ""}.`,
  event: (event) =>
    `${brief(event)}: ${event.message.replace(/^.*?: |\S*maskwatch-simulation-\w+\//g, "").slice(0, 80)}`,
  heard: ({ name, address, events }) => `  ${name} (${address}) hears ${events.map(brief).join(", ").slice(0, 200)}`,
  refused: ({ address, state }) => `  Address ${address} fails: ${state}`,
  step: ({ kind, ...keys }) => `* ${kind} ${inline({ ...keys, atS: undefined, seed: undefined }).slice(0, 100)}`,
};

export function storyOf({ plan, story, breach }) {
  const steps = plan.steps
    .filter(({ atS }) => atS <= (breach?.atS ?? Infinity))
    .map((step) => [step.atS, "step", step]);
  const all = [...steps, ...story].sort(([a], [b]) => a - b);
  // Of a long story, the causes and the end.
  const kept = all.filter(
    ([, what], i) => !breach || i >= all.length - MOST_LINES || ["step", "configured"].includes(what),
  );
  const lines = kept.map(([atS, what, details]) => `${clockOf(atS)}  ${WORDS[what](details)}`);
  const ending = breach ? `${clockOf(breach.atS)}  BROKEN. ${breach.rule}: ${breach.text}` : "Every guarantee held.";
  return [`Seed ${plan.seed} (a sweep takes ${plan.sweepS} s)`, ...lines, ending].join("\n");
}
