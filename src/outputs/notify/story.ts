/** What a notice says of each alarm, ahead of any wording. */
import type { AlarmEvent, Severity } from "../../alarms/types.js";
import { labelOf } from "../../base/labels.js";
import { timeWriter } from "../../base/zoned-time.js";
import { type ChannelContext, keyOf, type Notice } from "./contract.js";

export type Place = Pick<ChannelContext, "siteName" | "timezone" | "link">;

export interface Story {
  /** The event that gives the alarm's final state, and the last of any kind. */
  state: AlarmEvent;
  last: AlarmEvent;
  /** Set where it is left raised, and nobody has answered it. */
  severity: Severity | undefined;
  /** Such as "CRITICAL" or "CLEARED". */
  heading: string;
  /** The call sign, or the site's name. */
  who: string;
  label: string;
  /** The message of `state`, less whom it is about. */
  said: string;
  raises: number;
  /** The gravest raise, where `state` does not speak for it. */
  worse: AlarmEvent | undefined;
}

const MOST_NAME_CHARACTERS = 32;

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

export const isAlarming = ({ type }: AlarmEvent): boolean => type === "raised" || type === "lowered";

export function stateOf(event: AlarmEvent): string {
  if (event.type === "lowered") return `NOW A ${event.severity.toUpperCase()}`;
  return (event.type === "raised" ? event.severity : event.type.replace("_", " ")).toUpperCase();
}

/** A writer is slow to make, and a digest needs hundreds of times. */
const writers = new WeakMap<Place, (wallMs: number) => string>();

export function timeOf({ time }: AlarmEvent, place: Place): string {
  const write = writers.get(place) ?? timeWriter(place.timezone);
  writers.set(place, write);
  return write(Date.parse(time));
}

/** A message starts "K27AB-D (ch 27, Pine Ridge): " or "Pine Ridge: ", and a site's name may hold anything. */
function partsOf(event: AlarmEvent, place: Place): [who: string, said: string] {
  const [message, site] = [oneLine(event.message), oneLine(place.siteName)];
  const name = site.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const start = new RegExp(`^(?:(${name})|([^:]{1,200}?)(?: \\((?:ch \\d+, ${name}|[^()]*)\\))?): `).exec(message);
  return [start?.[1] ?? start?.[2] ?? event.transmitter, message.slice(start?.[0].length)];
}

function storyOf(events: Notice["events"], reminders: readonly number[], place: Place): Story {
  const last = events.at(-1) ?? events[0];
  // An acknowledgement may follow a clearing, so the last event is not always the alarm's state.
  const state = events.findLast((event) => isAlarming(event) || event.type === "cleared") ?? last;
  const raises = events.filter(({ type }) => type === "raised");
  const gravest = raises.findLast(({ severity }) => severity === "critical") ?? raises.at(-1);
  const isHandled = events.some(({ seq, type }) => seq > state.seq && (type === "acknowledged" || type === "shelved"));
  const isCalling = isAlarming(state) && !isHandled;
  const reminder = isCalling && reminders.includes(state.seq) ? "UNACKNOWLEDGED " : "";
  const [who, said] = partsOf(state, place);
  const short = (name: string): string => clipped(oneLine(name), (each) => each.length <= MOST_NAME_CHARACTERS);
  const isSpokenFor = state.type === "raised" && state.severity === gravest?.severity;
  return {
    state,
    last,
    severity: isCalling ? state.severity : undefined,
    heading: reminder + stateOf(state),
    who: short(who),
    label: short(state.label ?? labelOf(state.alarm)),
    said,
    raises: raises.length,
    worse: isSpokenFor ? undefined : gravest,
  };
}

const rank = ({ severity }: Story): number => ["critical", "warning", undefined].indexOf(severity);

/** The gravest first. */
export function storiesOf({ events, reminders }: Notice, place: Place): [Story, ...Story[]] {
  const groups = new Map<string, Notice["events"]>();
  for (const event of events) {
    const earlier = groups.get(keyOf(event));
    groups.set(keyOf(event), earlier ? [...earlier, event] : [event]);
  }
  const stories = [...groups.values()].map((group) => storyOf(group, reminders, place));
  return stories.sort((a, b) => rank(a) - rank(b)) as [Story, ...Story[]];
}
