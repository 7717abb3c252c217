/** Nobody is paged for a fault that never was or is known to be over, or before their turn. */
import { LATEST_TICK_S } from "../plan.js";
import { sureWindow } from "./kept.js";
import { isOverdue, matches } from "./told.js";
import { atSomeTime, LEVELS, throughout } from "./watches.js";

/** The oldest that evidence can be and still raise an alarm: five of the slowest periods, and some. */
const OLDEST_EVIDENCE_S = 450;
const ENDS_CALLING = ["acknowledged", "shelved", "cleared", "maintenance_started"];

const wasFrozen = ({ truth, nowS }, id) =>
  atSomeTime(nowS - OLDEST_EVIDENCE_S, nowS, (timeS) => truth.device(id, "analyzer").at(timeS) === "frozen");

/** May the forward meter and another instrument have seen different things? */
function mayDisagree(oracle, id, periodKey = "analyzerS") {
  const { nowS, truth, site } = oracle;
  const flickers = (timeS) => truth.plant(id, "isOff").stepAt(timeS)?.onS;
  return site.transmitters[id][periodKey] > 0 && (wasFrozen(oracle, id) || atSomeTime(nowS - 120, nowS, flickers));
}

/** For an alarm that has no watch: has anything happened that could be its cause? */
function hasCause(oracle, { transmitter, alarm }) {
  const { plan, nowS, truth, runs, refusedS } = oracle;
  const hadStep = (kind) => plan.steps.some((step) => step.kind === kind && step.atS <= nowS);
  if (alarm === "sources_disagree") return mayDisagree(oracle, transmitter);
  // An excess that comes and goes in step with the attenuation check looks like the analyzer's own.
  if (alarm === "mask_unverified")
    return atSomeTime(
      nowS - OLDEST_EVIDENCE_S,
      nowS,
      (timeS) => truth.plant(transmitter, "isOverMask").stepAt(timeS)?.onS,
    );
  if (alarm === "store_failing") return hadStep("disk");
  if (alarm === "broker_lost") return truth.destination("broker").restedS(nowS) < nowS;
  if (alarm === "deadman_lost") return refusedS.has("deadman");
  if (alarm.startsWith("notifier_")) {
    return oracle.configs.some(({ site }) => site.notify[alarm.slice(9)]?.addresses.some((each) => refusedS.has(each)));
  }
  if (alarm === "clock_wrong" || alarm.startsWith("fcc_"))
    return hadStep("clock") || plan.steps.some(({ skipS }) => skipS);
  // A run that could not write that it had become steady counts as short.
  const isShort = ({ atS, endedS }) => endedS - atS < 60 + LATEST_TICK_S || oracle.isLost(atS + 60 + LATEST_TICK_S);
  return alarm === "restart_loop" && runs.filter(isShort).length > 2;
}

function* untrue(oracle, event, watch) {
  const { nowS, upS, polls } = oracle;
  const { key, transmitter: id, severity } = event;
  const { raiseS, clearS } = oracle.site.transmitters[id];
  const was = (fromS, toS, level = 1) => atSomeTime(fromS, toS, (timeS) => watch.peak(timeS) >= level);
  if (["off_air", "mask_violation"].includes(watch.alarm) && wasFrozen(oracle, id)) return;
  // A disagreement hides nothing, so a meter that reads 0 W is low power too. So it is beside much reflected power.
  const wasOff = () => atSomeTime(nowS - OLDEST_EVIDENCE_S, nowS, (timeS) => oracle.truth.plant(id, "isOff").at(timeS));
  if (watch.alarm === "forward_power" && (mayDisagree(oracle, id) || mayDisagree(oracle, id, "lineS")) && wasOff())
    return;
  if (event.raisedSeq === event.seq) {
    const isTrue = was(nowS - OLDEST_EVIDENCE_S, nowS, LEVELS[severity]);
    if (oracle.demand("a raise is true", isTrue)) yield `${key} is raised as ${severity}, which it never was.`;
    const fromS = nowS - raiseS - clearS - watch.lagS;
    if (throughout(fromS, nowS, watch.isSeen) && oracle.demand("a raise waits", was(fromS, nowS - raiseS + 1))) {
      yield `${key} is raised before its delay.`;
    }
  }
  // Every device that it depends on has been heard since then. Two meters make a pair only once both are.
  const isSwept = watch.devices.includes("analyzer");
  const pairS = isSwept ? 4 * oracle.plan.sweepS : watch.devices.length > 1 ? (watch.periodS ?? 0) : 0;
  const heardS =
    Math.min(...watch.devices.map((device) => polls.get(`${id}/${device}`)?.at(-1).seenS ?? -Infinity)) - pairS;
  if (Number.isFinite(heardS) && heardS > nowS - upS && throughout(heardS, nowS, watch.isSeen)) {
    if (oracle.demand("a raise is current", was(heardS, nowS)))
      yield `${key} is raised, though it is known to be over.`;
  }
}

/** The very fault that somebody answered must not page again, as it might after a restart. */
function isAnswered(oracle, { key, transmitter, raisedSeq }, watch) {
  const { nowS, answers, configs } = oracle;
  const answer = answers.findLast((each) => each.key === key);
  if (answer?.state !== "acknowledged" || answer.raisedSeq !== raisedSeq) return false;
  const fromS = Math.max(0, oracle.eventsOf(key).find(({ seq }) => seq === raisedSeq).atS - watch.lagS);
  const hasHold = answers.some((each) => each.holdS && [key, transmitter].includes(each.key));
  if (hasHold || oracle.hasForgottenSince(fromS) || configs.some(({ atS, isEdited }) => isEdited && atS > fromS))
    return false;
  const faultAt = (timeS) => `${watch.level(timeS)} ${watch.causes(timeS)}`;
  const [fault, none] = [faultAt(nowS), "0 "];
  const isSame = (timeS) => faultAt(timeS) === fault || (timeS < fromS + watch.lagS && faultAt(timeS) === none);
  return throughout(fromS, nowS, (timeS) => watch.isSeen(timeS) && isSame(timeS)) && watch.causes(nowS).length === 1;
}

export function* announced(oracle, event) {
  if (event.type !== "raised" || event.suppressed) return;
  const { key } = event;
  const watch = oracle.watchOf(event);
  if (sureWindow(oracle, event.transmitter)) yield `${key} pages during maintenance.`;
  if (!watch) {
    if (event.raisedSeq === event.seq && !hasCause(oracle, event)) yield `${key} is raised with no cause.`;
    return;
  }
  yield* untrue(oracle, event, watch);
  if (isAnswered(oracle, event, watch)) yield `${key} pages again for the fault that was acknowledged.`;
}

/** The longest that an occurrence has gone unanswered on a route; and since when it has called nobody, if it does not. */
function callingOf(oracle, history, route) {
  let [longestS, sinceS, endedS] = [-1];
  for (const event of history) {
    if (event.type === "raised" && !event.suppressed) {
      endedS = undefined;
      if (matches(route, event)) sinceS ??= event.trueS;
    } else if (ENDS_CALLING.includes(event.type)) {
      longestS = Math.max(longestS, event.trueS - (sinceS ?? Infinity));
      [sinceS, endedS] = [undefined, endedS ?? event.atS];
    }
  }
  return { longestS: Math.max(longestS, oracle.trueS - (sinceS ?? Infinity)), endedS };
}

export function* heard(oracle, { name, address, events }) {
  const everything = { severity: "warning" };
  for (const { key, transmitter, alarm, raisedSeq, type, suppressed } of events) {
    if (suppressed && type === "raised") yield `${name} is paged for ${key}, which is suppressed.`;
    const first = oracle.eventsOf(key).find(({ seq }) => seq === raisedSeq);
    if (type !== "raised" || !first || alarm.startsWith("notifier_") || oracle.hasForgottenSince(first.atS)) continue;
    const history = oracle.events.filter(
      (event) =>
        event.seq >= raisedSeq && (event.raisedSeq === raisedSeq || event.key === `${transmitter}/maintenance`),
    );
    const { endedS } = callingOf(oracle, history, everything);
    const isSettled = endedS !== undefined && oracle.site.notify[name] && isOverdue(oracle, name, address, endedS);
    if (
      isSettled &&
      events.findLast((event) => event.key === key || event.type === "maintenance_started").type === "raised"
    )
      yield `${name} is paged for ${key}, long after it was answered or over.`;
    // After a restart, a clock that is ahead looks like time gone by.
    const isUntimed = oracle.wasClockWrongSince(first.atS) && oracle.runs.at(-1).atS > first.atS;
    const hasTurn = (route) => {
      const { longestS } = callingOf(oracle, history, route);
      const isDue = ({ to, afterS }) => to === name && longestS >= (isUntimed ? 0 : afterS - 1);
      return [{ to: route.to, afterS: 1 }, ...route.escalate].some(isDue);
    };
    const sites = oracle.configs.slice(first.configs - 1).map(({ site }) => site);
    const isTurn = sites.some(({ routes, notify }) => (routes.length ? routes.some(hasTurn) : notify[name]));
    if (oracle.demand("a page is in turn", isTurn)) yield `${name} is paged for ${key} before their turn.`;
  }
}
