import { z } from "zod";
import { NOTIFIER_PREFIX } from "../../alarms/kinds.js";
import { MAINTENANCE, SITE } from "../../alarms/types.js";
import { parseDurationMs } from "../../base/quantities.js";
import * as s from "../../base/schema.js";
import { suggestion } from "../../base/spelling.js";
import { isRaw } from "../../config/raw.js";
import type { Notifier } from "./contract.js";
import { httpUrl, serverKeys, several } from "./keys.js";
import { reachOf, type Route } from "./routes.js";
import { NOTIFIERS } from "./services/index.js";

/** After the last escalation step, where the route does not say. */
const REPEAT_MS = 1_800_000;

const repeatMs = s.scalar(
  (given) => (given === "never" ? Infinity : parseDurationMs(given)),
  'a time with its unit, such as 30min, or "never"',
  (ms) => ms > 0,
);

const routeSchema = s
  .section({
    to: several(s.name),
    severity: s.oneOf(["warning", "critical"]).default("warning"),
    transmitters: several(s.name).optional(),
    alarms: several(s.text).optional(),
    escalate: s.list(s.section({ after: s.periodMs, to: several(s.name) })).default([]),
    repeat: repeatMs.optional(),
  })
  .transform(({ repeat, ...route }, context): Route => {
    route.escalate.forEach(({ after }, i) => {
      if (after > (route.escalate[i - 1]?.after ?? 0)) return;
      s.refuse(context, "Each step counts from the raise, so give a time later than the last.", [
        "escalate",
        i,
        "after",
      ]);
    });
    const everyMs = repeat ?? (route.escalate.length ? REPEAT_MS : Infinity);
    return { ...route, repeat: everyMs === Infinity ? undefined : everyMs };
  });

const deadmanSchema = s.section({
  ...serverKeys,
  url: httpUrl,
  every: s.periodMs.default(60_000),
  timeout: s.periodMs.default(10_000),
  alarmAfter: s.delayMs.default(600_000),
});

/** The keys that say whom a notifier reaches. A new password or timeout reaches the same person. */
const ADDRESS_KEYS = ["url", "topic", "routingKey", "chatId", "user", "userKey", "channel"];

const typedNotifier = s.variant<Notifier>("type", NOTIFIERS);
const notifierSchema = z.unknown().transform((given, context): Notifier => {
  const address = JSON.stringify(ADDRESS_KEYS.flatMap((key) => (isRaw(given) && given[key]) || []));
  return { address, ...s.parseWithin(context, typedNotifier, given) };
});

/** Spread into the root of a config. */
export const notifySections = {
  notify: s.named(notifierSchema),
  routes: s.list(routeSchema).default([]),
  deadman: deadmanSchema.optional(),
};

export type NotifyConfig = z.output<z.ZodObject<typeof notifySections>>;
export type DeadmanConfig = z.output<typeof deadmanSchema>;

/** A list's items with their paths. A list of one may be written without its brackets. */
function itemsOf(parent: unknown, key: string, path: PropertyKey[]): [unknown, PropertyKey[]][] {
  const value = isRaw(parent) ? parent[key] : undefined;
  return Array.isArray(value) ? value.map((item, i) => [item, [...path, key, i]]) : [[value, [...path, key]]];
}

/** Routes that name what is not there. `watchedKey` is the section whose names an event's `transmitter` holds. */
export function notifyProblems(data: unknown, watchedKey = "transmitters"): s.Problem[] {
  const namesUnder = (key: string): string[] => (isRaw(data) && isRaw(data[key]) ? Object.keys(data[key]) : []);
  const unknown = (items: [unknown, PropertyKey[]][], key: string, known: string[]): s.Problem[] =>
    items.flatMap(([item, path]) => {
      const name = typeof item === "string" || typeof item === "number" ? String(item) : undefined;
      if (name === undefined || known.includes(name)) return [];
      return { path, message: `There is no "${name}" under "${key}". ${suggestion(name, known.slice(0, 100))}` };
    });
  const [notifiers, watched] = [namesUnder("notify"), [...namesUnder(watchedKey), SITE]];
  return itemsOf(data, "routes", []).flatMap(([route, path]) => {
    const steps = itemsOf(route, "escalate", path).flatMap(([step, at]) => itemsOf(step, "to", at));
    return [
      ...unknown([...itemsOf(route, "to", path), ...steps], "notify", notifiers),
      ...unknown(itemsOf(route, "transmitters", path), watchedKey, watched),
    ];
  });
}

/** Routes that leave a notifier idle, or a critical alarm with nobody to wake. */
export function notifyWarnings({ notify, routes }: NotifyConfig, watched: readonly string[]): s.Problem[] {
  if (!routes.length) return [];
  const reached = routes.flatMap(reachOf);
  const idle = Object.keys(notify).filter((name) => !reached.includes(name));
  const isCovered = (id: string): boolean =>
    routes.some(({ transmitters, alarms }) => !alarms && (transmitters?.includes(id) ?? true));
  return [
    ...idle.map((name) => ({ path: ["notify", name], message: 'No route leads here. Name it in a route\'s "to".' })),
    ...[...watched, SITE]
      .filter((id) => !isCovered(id))
      .map((id) => ({ path: ["routes"], message: `Some critical alarms of "${id}" would reach nobody. Add a route.` })),
  ];
}

/** Routes that name an alarm which nothing raises. It stays a warning, since the name may be a later version's. */
export function unknownAlarmWarnings({ notify, routes }: NotifyConfig, raisable: readonly string[]): s.Problem[] {
  const known = [...new Set(raisable), ...Object.keys(notify).map((name) => NOTIFIER_PREFIX + name), MAINTENANCE];
  return routes.flatMap(({ alarms = [] }, index) =>
    alarms
      .filter((name) => !known.includes(name))
      .map((name) => ({
        path: ["routes", index, "alarms"],
        message: `There is no alarm "${name}", so it will never match. ${suggestion(name, known)}`,
      })),
  );
}
