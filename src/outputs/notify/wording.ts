/** A notice in words, for a person. */
import type { AlarmEvent, Severity } from "../../alarms/types.js";
import { type ChannelContext, keyOf, type Notice } from "./contract.js";

export interface Wording {
  /** One line. */
  title: string;
  /** Of the gravest alarm that the notice leaves raised. */
  severity: Severity | undefined;
  link: string;
  /** The fullest text that `fits`. It ends with the link. */
  text(fits: (text: string) => boolean): string;
}

/** What a notice says of one alarm. */
interface Story {
  severity: Severity | undefined;
  heading: string;
  full: string;
  brief: string;
  link: string;
}

const MOST_TITLE_CHARACTERS = 160;

/** A name or a note must not start a line, or a mail header, of its own. */
export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();

/** Cuts between characters, never inside one. */
export function clipped(text: string, fits: (text: string) => boolean): string {
  if (fits(text)) return text;
  const characters = Array.from(text);
  const start = (length: number): string => `${characters.slice(0, length).join("")}...`;
  let [short, long] = [0, characters.length];
  while (long - short > 1) {
    const middle = (short + long) >> 1;
    if (fits(start(middle))) short = middle;
    else long = middle;
  }
  return start(short);
}

export const inBytes =
  (most: number) =>
  (text: string): boolean =>
    Buffer.byteLength(text) <= most;

export const isAlarming = ({ type }: AlarmEvent): boolean => type === "raised" || type === "lowered";

function labelOf(event: AlarmEvent): string {
  if (event.type === "lowered") return `NOW A ${event.severity.toUpperCase()}`;
  return (event.type === "raised" ? event.severity : event.type.replace("_", " ")).toUpperCase();
}

const when = ({ time }: AlarmEvent): string => `${time.slice(0, 10)} ${time.slice(11, 19)} UTC`;
const sentence = (event: AlarmEvent): string => `${labelOf(event)}: ${oneLine(event.message)} (${when(event)})`;

function storyOf(events: Notice["events"], reminders: readonly number[], link: string): Story {
  const last = events.at(-1) ?? events[0];
  // An acknowledgement may follow a clearing, so the last event is not always the alarm's state.
  const state = events.findLast((event) => isAlarming(event) || event.type === "cleared") ?? last;
  const raises = events.filter(({ type }) => type === "raised");
  const gravest = raises.findLast(({ severity }) => severity === "critical") ?? raises.at(-1);
  const isHandled = events.some(({ seq, type }) => seq > state.seq && (type === "acknowledged" || type === "shelved"));
  const isCalling = isAlarming(state) && !isHandled;
  const reminder = isCalling && reminders.includes(state.seq) ? "UNACKNOWLEDGED " : "";
  const parts = [
    reminder + sentence(state),
    last !== state && `Then ${sentence(last)}`,
    raises.length > 1 && `Raised ${raises.length} times.`,
    gravest && gravest !== state && !(state.type === "raised" && state.severity === gravest.severity)
      ? `It was ${sentence(gravest)}`
      : false,
  ];
  return {
    severity: isCalling ? state.severity : undefined,
    heading: `${reminder}${labelOf(state)}: ${oneLine(state.message)}`,
    full: parts.filter(Boolean).join("\n"),
    brief: `${state.transmitter} ${state.alarm}: ${labelOf(state)}${last === state ? "" : `, ${labelOf(last)}`}`,
    link,
  };
}

const rank = ({ severity }: Story): number => ["critical", "warning", undefined].indexOf(severity);

/** A digest has a paragraph for each alarm, with its final state, the gravest first. */
export function wordingOf({ events, reminders }: Notice, context: Pick<ChannelContext, "siteName" | "link">): Wording {
  const groups = new Map<string, Notice["events"]>();
  for (const event of events) {
    const earlier = groups.get(keyOf(event));
    groups.set(keyOf(event), earlier ? [...earlier, event] : [event]);
  }
  const stories = [...groups.values()]
    .map((group) => storyOf(group, reminders, context.link(group[0])))
    .sort((a, b) => rank(a) - rank(b));
  const [first, ...rest] = stories as [Story, ...Story[]];
  const { severity } = first;
  const summary = `${oneLine(context.siteName)}: ${events.length} events on ${stories.length} alarms`;
  const title = rest.length ? `${(severity ?? "digest").toUpperCase()}: ${summary}` : first.heading;
  const link = rest.length ? context.link() : first.link;

  function text(fits: (text: string) => boolean): string {
    const linked = (body: string): string => `${body}\n${link}`;
    if (!rest.length) return linked(clipped(first.full, (body) => fits(linked(body))));
    const whole = [title, ...stories.map((story) => `${story.full}\n${story.link}`)].join("\n\n");
    if (fits(whole)) return whole;
    // Detail goes before any alarm's final state does, and the least grave go first.
    for (let kept = 2 * stories.length; kept > 0; kept--) {
      const lines = stories.slice(0, kept).map((story, i) => (i < kept - stories.length ? story.full : story.brief));
      const more = kept < stories.length ? [`And ${stories.length - kept} more.`] : [];
      const shorter = linked([title, ...lines, ...more].join("\n"));
      if (fits(shorter)) return shorter;
    }
    return linked(clipped(title, (body) => fits(linked(body))));
  }
  return { title: clipped(title, (each) => each.length <= MOST_TITLE_CHARACTERS), severity, link, text };
}
