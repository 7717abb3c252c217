/** A notice for someone just woken: who, what, how bad and when, in plain words. It knows no alarm by name. */
import { listOf } from "../../base/format.js";
import { labelOf } from "../../base/labels.js";
import type { Notice } from "./contract.js";
import { clipped, isAlarming, oneLine, type Place, stateOf, storiesOf, type Story, timeOf } from "./story.js";

/** With the line break before the link, 200. */
const MOST_CHARACTERS = 199;

type Fits = (text: string) => boolean;

/** Rules, commands, config keys, addresses, paths and error codes are for the dashboard. */
const TECHNICAL =
  /CFR|`|(^|\s)--[a-z]|\b(?!d[B])[a-z]{2,}[A-Z]|\b[a-z]{2,}\.[a-z]{2}|\d\.\d+\.\d|(^|\s)\/\w|:\/\/|\bE[A-Z]{5,}\b|SQLITE|[{}]/;
const RULE = /\b47 CFR \d+\.\d+(\(\w+\))*/g;
const ASIDE = / \((?:[^()]|\([^()]*\))*\)/g;
/** In "is 1.8, 0.3 over the limit of 1.5", two figures run together, and the second adds nothing. */
const SECOND_FIGURE = /, [\d.]+(?: \S+)?(?= (over|under) the \w+ limit of)/g;
const CODE_NAME = /(?<![\w/@.-])[a-z][a-z\d]*(?:_[a-z\d]+)+(?![\w/@])/g;

const LONG_FIGURE = /(?<![\w.]|CFR )[1-9]\d*\.\d{3,}(?!\w|\.\d)/g;

function plainWords(text: string): string {
  // A reading just past its limit must not come to equal it.
  const figures = text.match(/\d+(\.\d+)?/g)?.map(Number);
  const rounded = (long: string): string => {
    const short = Number(Number(long).toFixed(2));
    return figures?.includes(short) ? long : String(short);
  };
  return text
    .replace(ASIDE, "")
    .replace(SECOND_FIGURE, ",")
    .replace(CODE_NAME, (name) => labelOf(name).replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()))
    .replace(LONG_FIGURE, rounded);
}

/** As many sentences as are plain and fit. The next may give what stands before its colon, if that says enough. */
function leadOf(text: string, fits: Fits): string {
  const sentences = text.split(/(?<=[.!?]) /);
  let lead = "";
  for (const sentence of sentences) {
    const clause = /^(\S+ ){3,}?\S+?(?=[:;] )/.exec(sentence)?.[0];
    const choices = [sentence, ...(clause ? [`${clause}.`] : [])].map((each) => `${lead} ${each}`.trim());
    const chosen = choices.find((each) => !TECHNICAL.test(each.slice(lead.length)) && fits(each));
    if (chosen === undefined) return lead || clipped((choices.at(-1) ?? "").replace(RULE, "the FCC"), fits);
    lead = chosen;
    if (chosen !== choices[0]) break;
  }
  return lead;
}

/** Does the text say what the alarm is? It has the start of some word of the label. */
const names = (text: string, label: string): boolean =>
  label.split(" ").some((word) => word !== "the" && text.toLowerCase().includes(word.toLowerCase().slice(0, 5)));

function bodyOf({ state, said, label }: Story, fits: Fits): string {
  // Older events have the alarm's name where later ones have its label.
  const text = !isAlarming(state) && said.startsWith(`${state.alarm} `) ? label + said.slice(state.alarm.length) : said;
  // Who did it, and their note, stay as they were typed.
  const signedAt = state.user === undefined ? -1 : text.indexOf(` by ${oneLine(state.user)}`);
  if (signedAt >= 0) return clipped(plainWords(text.slice(0, signedAt)) + text.slice(signedAt), fits);
  const whole = plainWords(text.slice(0, 2000));
  const lead = leadOf(whole, fits);
  // Where detail has gone, the label makes up for it.
  return lead === whole || names(lead, label)
    ? lead
    : `${label}. ${leadOf(whole, (each) => fits(`${label}. ${each}`))}`;
}

/** One alarm in a line. */
export function gistOf(story: Story, fits: Fits): string {
  const { heading, who, state, last, raises, worse } = story;
  const then =
    stateOf(last).toLowerCase() + (last.user ? ` by ${clipped(oneLine(last.user), (name) => name.length <= 20)}` : "");
  const after = [
    last !== state && ` Then ${then}.`,
    raises > 1 && ` Raised ${raises} times.`,
    worse?.severity === "critical" && " It was critical.",
  ];
  const line = (body: string): string => `${heading}: ${who}: ${body}${after.filter(Boolean).join("")}`;
  return line(bodyOf(story, (body) => fits(line(body))));
}

function grouped(stories: readonly Story[], keyOf: (story: Story) => string): [string, Story[]][] {
  return [...new Set(stories.map(keyOf))].map((key) => [key, stories.filter((story) => keyOf(story) === key)]);
}

/** A raise that was then acknowledged or shelved goes under that. */
const standingOf = ({ heading, severity, state, last }: Story): string =>
  isAlarming(state) && !severity ? stateOf(last) : heading;

/** A line for each state and station, with the labels of the first `named` alarms, and a count of the rest. */
function listed(stories: readonly Story[], named: number): string[] {
  const lines = grouped(stories.slice(0, named), (story) => `${standingOf(story)}: ${story.who}`).map(
    ([start, group]) => `${start}: ${group.map(({ label }) => label).join(", ")}.`,
  );
  const counts = grouped(stories.slice(named), (story) => story.severity ?? standingOf(story).toLowerCase()).map(
    ([state, { length }]) => `${length} ${state}`,
  );
  return counts.length ? [...lines, `And ${stories.length - named} more: ${listOf(counts)}.`] : lines;
}

function digestOf(stories: [Story, ...Story[]], fits: Fits): string {
  const [first, ...rest] = stories;
  const others = listed(rest, rest.length);
  const detailed = [gistOf(first, (line) => fits([line, ...others].join("\n"))), ...others].join("\n");
  if (first.severity && fits(detailed) && !detailed.includes("...")) return detailed;
  // No label is shorter than a letter, a comma and a space.
  for (let named = Math.min(stories.length, MOST_CHARACTERS / 3) | 0; named > 1; named--) {
    const text = listed(stories, named).join("\n");
    if (fits(text)) return text;
  }
  return clipped(listed(stories, 1).join("\n"), fits);
}

/** `spell` puts the text in the letters that the service wants, which may change its length. */
export function briefOf(notice: Notice, place: Place, spell = (text: string) => text): { text: string; link: string } {
  const stories = storiesOf(notice, place);
  const [first, second] = stories;
  const time = `(${timeOf(first.state, place)})`;
  // A text that is cut runs on into its link, which has the rest.
  const finish = (body: string): string =>
    spell(body.endsWith("...") ? body.replace(":", ` ${time}:`) : `${body} ${time}`);
  const room = MOST_CHARACTERS - finish("").length;
  const fits: Fits = (body) => spell(body).length <= room;
  return {
    text: finish(clipped(second ? digestOf(stories, fits) : gistOf(first, fits), fits)),
    link: place.link(second ? undefined : first.state),
  };
}
