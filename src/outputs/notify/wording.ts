/** A notice in words, for a person, with all its detail. */
import { gistOf } from "./brief.js";
import type { Notice } from "./contract.js";
import { clipped, oneLine, type Place, type Story, storiesOf, stateOf, timeOf } from "./story.js";
import type { AlarmEvent, Severity } from "../../alarms/types.js";

export interface Wording {
  /** One line. */
  title: string;
  /** Of the gravest alarm that the notice leaves raised. */
  severity: Severity | undefined;
  link: string;
  /** The fullest text that `fits`. It ends with the link. */
  text(fits: (text: string) => boolean): string;
}

const MOST_TITLE_CHARACTERS = 160;

export const inBytes =
  (most: number) =>
  (text: string): boolean =>
    Buffer.byteLength(text) <= most;

function paragraphOf({ state, last, heading, raises, worse }: Story, place: Place): string {
  const told = (event: AlarmEvent): string => `${oneLine(event.message)} (${timeOf(event, place)})`;
  const parts = [
    `${heading}: ${told(state)}`,
    last !== state && `Then ${stateOf(last)}: ${told(last)}`,
    raises > 1 && `Raised ${raises} times.`,
    worse && `It was ${stateOf(worse)}: ${told(worse)}`,
  ];
  return parts.filter(Boolean).join("\n");
}

const lineOf = ({ who, label, state, last }: Story): string =>
  `${who} ${label}: ${stateOf(state)}${last === state ? "" : `, ${stateOf(last)}`}`;

/** A digest has a paragraph for each alarm, with its final state, the gravest first. */
export function wordingOf(notice: Notice, place: Place): Wording {
  const stories = storiesOf(notice, place);
  const [first, ...rest] = stories;
  const { severity } = first;
  const summary = `${oneLine(place.siteName)}: ${notice.events.length} events on ${stories.length} alarms`;
  const title = rest.length
    ? `${(severity ?? "digest").toUpperCase()}: ${summary}`
    : `${first.heading}: ${oneLine(first.state.message)}`;
  const link = place.link(rest.length ? undefined : first.state);

  function text(fits: (text: string) => boolean): string {
    const linked = (body: string): string => `${body}\n${link}`;
    if (!rest.length) return linked(clipped(paragraphOf(first, place), (body) => fits(linked(body))));
    const [full, short] = [stories.map((story) => paragraphOf(story, place)), stories.map(lineOf)];
    const whole = [title, ...stories.map((story, i) => `${full[i] ?? ""}\n${place.link(story.state)}`)].join("\n\n");
    if (fits(whole)) return whole;
    // Detail goes before any alarm's final state does, and the least grave go first.
    for (let kept = 2 * stories.length; kept > 0; kept--) {
      const lines = short.slice(0, kept).map((line, i) => (i < kept - stories.length ? full[i] : line));
      const more = kept < stories.length ? [`And ${stories.length - kept} more.`] : [];
      const shorter = linked([title, ...lines, ...more].join("\n"));
      if (fits(shorter)) return shorter;
    }
    return linked(clipped(title, (body) => fits(linked(body))));
  }
  const isShort = rest.length > 0 || title.length <= MOST_TITLE_CHARACTERS;
  const fitsTitle = (each: string): boolean => each.length <= MOST_TITLE_CHARACTERS;
  return { title: isShort ? clipped(title, fitsTitle) : gistOf(first, fitsTitle), severity, link, text };
}
