/** Everyone whom today's routes name has been told of each live alarm, and whoever was told of a raise hears its end. */
import { callingFromS } from "./evidence.js";
import { hasLeftConfig } from "./watched.js";
import { atSomeTime } from "./watches.js";

/** The longest backoff, a try that times out, and a backlog sent one by one. */
const DELIVERY_S = 100;
/** What a recipient refused outright is offered again only now and then. */
const AFTER_REFUSAL_S = 660;

export const matches = (route, { transmitter, alarm, severity }) =>
  (route.severity === "warning" || severity === "critical") &&
  (route.transmitters?.includes(transmitter) ?? true) &&
  (route.alarms?.includes(alarm) ?? true);

/** Has all that delivery needs been well since `sinceS`, for as long as delivery may take? */
export function isOverdue(oracle, name, address, sinceS) {
  const { nowS, upS, truth, site } = oracle;
  const destination = truth.destination(address);
  const spanS = DELIVERY_S + site.notify[name].digestS;
  if (Math.min(nowS - sinceS, upS, destination.restedS(nowS)) < spanS || destination.at(nowS) !== "fine") return false;
  if (oracle.isBlindAt(nowS - spanS) && truth.disk.at(nowS) === "fine") return false;
  return !atSomeTime(nowS - spanS - AFTER_REFUSAL_S, nowS, (timeS) => destination.at(timeS) === 400);
}

/** Is a page overdue, counting from the first evidence for it that came once it could be sent? */
function isOwed(oracle, view, name, address, sinceS) {
  if (!isOverdue(oracle, name, address, sinceS)) return false;
  const { configs, nowS, refusedS, truth } = oracle;
  const isRefused = truth.destination(address).at(refusedS.get(address)) === 400;
  const fromS = Math.max(sinceS, configs.at(-1).atS, isRefused ? refusedS.get(address) + AFTER_REFUSAL_S : 0);
  return isOverdue(oracle, name, address, callingFromS(oracle, view, fromS, nowS - DELIVERY_S));
}

/** Each notifier that must know of a live alarm, with the time from which it must. */
function audienceOf(oracle, view, changedS) {
  const { site, configs, runs } = oracle;
  if (!site.routes.length) return Object.keys(site.notify).map((name) => [name, changedS]);
  // An escalation carries on over a restart, unless the daemon has lost its place or its clock.
  const isUpset = oracle.hasForgottenSince(changedS) || oracle.wasClockWrongSince(changedS);
  const fromS = Math.max(changedS, configs.findLast(({ isEdited }) => isEdited || isUpset).atS);
  const downS = runs.reduce((sum, run, i) => sum + (run.atS > fromS ? run.atS - runs[i - 1].endedS : 0), 0);
  return site.routes
    .filter((route) => matches(route, view))
    .flatMap(({ to, escalate }) => [[to, changedS], ...escalate.map((step) => [step.to, fromS + downS + step.afterS])]);
}

export function* looked(oracle, { alarms }) {
  const { site, words, nowS, upS, truth } = oracle;
  const changedS = (key) => oracle.eventsOf(key).at(-1)?.atS ?? 0;
  for (const [key, view] of alarms) {
    if (view.state !== "unacknowledged" || hasLeftConfig(oracle, view)) continue;
    const windowS = changedS(`${view.transmitter}/maintenance`);
    // Its clearing was never written, so the record has brought it back; off the air, it cannot be judged again.
    const last = oracle.eventsOf(key).at(-1);
    if (last?.type === "cleared" && oracle.isLost(last.atS) && oracle.watchOf(view)?.isSeen(nowS) === false) continue;
    for (const [name, sinceS] of audienceOf(oracle, view, Math.max(changedS(key), windowS))) {
      for (const address of site.notify[name].addresses) {
        const knows = words.get(address)?.get(key)?.severity === view.severity;
        if (!knows && !isOwed(oracle, view, name, address, sinceS)) continue;
        if (oracle.demand("a live alarm is known", knows))
          yield `${name} (${address}) does not know that ${key} is ${view.severity}.`;
      }
    }
  }
  for (const [name, { addresses }] of Object.entries(site.notify)) {
    for (const address of addresses) {
      for (const [key, word] of words.get(address) ?? []) {
        if (alarms.get(key)?.active || !word.severity || oracle.isBlindAt(nowS)) continue;
        // Nothing can be known of a raise that was never written.
        const raise = oracle.eventsOf(key).findLast(({ atS, type }) => atS <= word.atS && type === "raised");
        if (oracle.isLost(raise?.atS) || oracle.isLost(word.atS)) continue;
        if (isOverdue(oracle, name, address, changedS(key)))
          yield `${name} (${address}) is left believing that ${key} is raised.`;
      }
    }
  }
  if (site.hasDeadman && upS > 180 && truth.destination("deadman").restedS(nowS) > 180) {
    if (oracle.demand("the dead-man URL is pinged", nowS - oracle.heardS.get("deadman") < 90))
      yield "The pings have stopped.";
  }
}

/** A notifier has not caught up while its recipient refuses everything. */
export function* announced(oracle, { type, alarm, atS }) {
  const name = type === "cleared" && /^notifier_(.*)/.exec(alarm)?.[1];
  // A queue that was never written has ended with its process.
  if (oracle.isLost(oracle.eventsOf(`site/${alarm}`).findLast((event) => event.type === "raised")?.atS)) return;
  for (const address of oracle.site.notify[name]?.addresses ?? []) {
    const { rest } = oracle.truth.destination(address);
    const isFailing = rest !== "fine" && oracle.refusedS.get(address) < atS && !oracle.heardS.has(address);
    const isBack = oracle.truth.destination(address).restedS(atS) < atS;
    if (!isBack && oracle.demand("a recovery is true", !isFailing))
      yield `${name} is said to have caught up, but ${address} never heard.`;
  }
}

/** The broker gets every event. */
export function* finished(oracle) {
  const { configs, publishedSeqs } = oracle;
  if (!configs.every(({ site }) => site.hasBroker)) return;
  for (const { seq, atS } of oracle.events) {
    if (oracle.isLost(atS) || atS > oracle.nowS - 30) continue;
    if (oracle.demand("an event is published", publishedSeqs.has(seq))) yield `The broker never got event ${seq}.`;
  }
}
