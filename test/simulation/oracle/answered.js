/** An acknowledgement, shelf or window covers the fault and the time that the person saw, and no more. */
import { LATEST_TICK_S } from "../plan.js";
import { hasStood } from "./watched.js";
import { atSomeTime, LEVELS } from "./watches.js";

/** A hold ends on the daemon's next tick. */
const SLACK_S = LATEST_TICK_S + 2;

/** A step this long is no time gone by: the hold was set in 1970. */
const LEARNING_THE_DATE_S = 3650 * 86_400;

/** Has either clock said that its time is up? The monotonic one speaks only within a process. */
function isOver(oracle, hold) {
  const { nowS, clock, clockSteps, runs } = oracle;
  const run = runs.at(-1);
  if (hold.releasedS !== undefined && !oracle.isLost(hold.releasedS)) return true;
  if (nowS - Math.max(hold.atS, run.atS) > hold.holdS + SLACK_S && !oracle.isBlindAt(run.atS)) return true;
  const isSettled =
    nowS - Math.max(run.atS, clockSteps.at(-1)?.atS ?? 0) > SLACK_S && !oracle.isBlindAt(nowS - SLACK_S);
  const byWallS = (clock.wallMs() - hold.wallMs) / 1000;
  return isSettled && byWallS > hold.holdS + SLACK_S && byWallS < LEARNING_THE_DATE_S;
}

/** Could the person have been looking at this cause? The alarm may speak of anything since a little before its raise. */
function hasSeen(oracle, watch, answer, cause) {
  const raisedS = oracle.eventsOf(answer.key).find(({ seq }) => seq === answer.raisedSeq)?.atS ?? 0;
  // By today's limits, or by those of the time.
  return [watch, answer.watch ?? watch].some(({ causes, doubts = causes, lagS }) =>
    atSomeTime(raisedS - lagS, answer.atS, (timeS) => doubts(timeS).includes(cause)),
  );
}

function* coverOf(oracle, key, view) {
  const { nowS, answers, site } = oracle;
  const hasEnded = ({ atS }) => oracle.eventsOf(key).some((event) => event.type === "cleared" && event.atS > atS);
  const standing = answers.filter(
    (answer) =>
      answer.key === key && answer.state === view.state && !(answer.holdS ? isOver(oracle, answer) : hasEnded(answer)),
  );
  const watch = oracle.watchOf(view);
  // Without a watch, the oracle cannot say whether a fault that a lost record calls acknowledged is the same one.
  const { raiseS } = site.transmitters[view.transmitter] ?? {};
  const isLive = watch && hasStood(oracle, watch, raiseS, (timeS) => watch.level(timeS) > 0);
  if (!isLive && view.state === "acknowledged") return;
  if (oracle.demand("an answer stands", standing.length > 0))
    yield `${key} is ${view.state}, by an answer that is over.`;
  const graveEnough = standing.filter(({ severity }) => LEVELS[severity] >= LEVELS[view.severity]);
  if (view.active && !graveEnough.length) yield `${key} is ${view.state}, but nobody saw it ${view.severity}.`;
  for (const cause of isLive ? watch.causes(nowS) : []) {
    if (!hasStood(oracle, watch, raiseS, (timeS) => watch.causes(timeS).includes(cause))) continue;
    const isSeen = standing.some((answer) => hasSeen(oracle, watch, answer, cause));
    if (oracle.demand("a cause was seen", isSeen)) yield `${key} is ${view.state}, but nobody saw "${cause}".`;
  }
}

export function* looked(oracle, { alarms, hasWindow }) {
  for (const [key, view] of alarms) {
    if (view.state === "acknowledged" || view.state === "shelved") yield* coverOf(oracle, key, view);
  }
  for (const id of Object.keys(oracle.site.transmitters).filter(hasWindow)) {
    const stands = oracle.answers.some((answer) => answer.key === id && !isOver(oracle, answer));
    if (oracle.demand("a window stands", stands)) yield `${id} is in maintenance, after its window has ended.`;
  }
}

/** A login is a hold too. One that was made by a true clock ends after 30 idle days. */
export function* admitted(oracle) {
  const { login, trueS, clock } = oracle;
  const errorS = (wallMs, atTrueS) => Math.abs(wallMs / 1000 - atTrueS);
  // A clock that is wrong by weeks, and yet looks likely, is not drawn.
  const isOld = errorS(login.wallMs, login.trueS) < 1 && trueS - login.trueS > 35 * 86_400;
  if (oracle.demand("a login is in time", !isOld))
    yield `An expired login works, on ${new Date(clock.wallMs()).toISOString()}.`;
  Object.assign(login, { trueS, wallMs: clock.wallMs() });
}
