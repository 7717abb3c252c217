/** Which notifiers the config sends an event to. Pure. */
import type { AlarmEvent, Severity } from "../../alarms/types.js";
import { failingNotifier } from "./contract.js";

export interface Route {
  to: string[];
  /** The least. */
  severity: Severity;
  transmitters?: string[];
  alarms?: string[];
  /** Each `after` counts from the raise. */
  escalate: { after: number; to: string[] }[];
  repeat: number | undefined;
}

export type Routed = Pick<AlarmEvent, "transmitter" | "alarm" | "severity">;

export function matches(route: Route, { transmitter, alarm, severity }: Routed): boolean {
  return (
    (route.severity === "warning" || severity === "critical") &&
    (route.transmitters?.includes(transmitter) ?? true) &&
    (route.alarms?.includes(alarm) ?? true)
  );
}

/** Everyone whom a route reaches, its escalation steps included. */
export const reachOf = (route: Route): string[] => [...route.to, ...route.escalate.flatMap((step) => step.to)];

export interface Page {
  /** The alarm's age. */
  atMs: number;
  to: string[];
}

/** The route's first step or repeat after the age `pagedToMs`. Its steps count from the age `fromMs`. */
export function nextPage(route: Route, fromMs: number, pagedToMs: number): Page | undefined {
  const { escalate, repeat } = route;
  const step = escalate.find(({ after }) => fromMs + after > pagedToMs);
  if (step) return { atMs: fromMs + step.after, to: step.to };
  if (repeat === undefined) return undefined;
  const lastMs = fromMs + (escalate.at(-1)?.after ?? 0);
  return {
    atMs: Math.max(lastMs + repeat, lastMs + repeat * Math.floor((pagedToMs - lastMs) / repeat + 1)),
    to: reachOf(route),
  };
}

export function routedTo({ notify, routes }: { notify: object; routes: readonly Route[] }, event: Routed): string[] {
  const names = routes.filter((route) => matches(route, event)).flatMap((route) => route.to);
  const failing = failingNotifier(event);
  // Word that a notifier is failing must reach some other, whatever the routes say.
  const isUnheard = failing !== undefined && names.every((name) => name === failing);
  return !routes.length || isUnheard ? Object.keys(notify) : names;
}
