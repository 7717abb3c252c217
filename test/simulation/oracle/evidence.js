/** A page waits while its fault is seen to be over. This works out, from the polls, when it surely was not. */
import { LATEST_TICK_S } from "../plan.js";
import { LEVELS } from "./watches.js";

/** How long a page waits once the evidence has stopped. No poll marks the end of that, so it goes on a tick. */
const WAIT_S = 30;

/** An alarm with no watch has no true level here, so any spell may have looked like its end. */
function isSteady({ truth }, { transmitter }, timeS) {
  return ["isOff", "isOverMask"].every((field) => !truth.plant(transmitter, field).stepAt(timeS)?.onS);
}

/** Did the device's last poll show the fault, or had none shown its end for so long that no page waits any more? */
function bearsOut(oracle, view, watch, device, [fromS, timeS]) {
  const { transmitter: id, severity } = view;
  const polls = oracle.polls.get(`${id}/${device}`)?.filter(({ atS }) => atS <= timeS) ?? [];
  const isAtFault = ({ seenS }) => watch.level(seenS) >= LEVELS[severity];
  const last = polls.at(-1);
  if (last && isAtFault(last) && watch.isSeen(last.seenS)) return true;
  const isFrozen = ({ seenS }) => oracle.truth.device(id, device).at(seenS) === "frozen";
  const lastEnd = polls.findLast((poll) => isFrozen(poll) || !(isAtFault(poll) || watch.isHidden?.(poll.seenS)));
  return timeS - Math.max(fromS, (lastEnd?.atS ?? -Infinity) + watch.lagS) > WAIT_S + LATEST_TICK_S;
}

/** The first second in a span at which nothing held a page back, or Infinity. */
export function callingFromS(oracle, view, fromS, toS) {
  const watch = oracle.watchOf(view);
  for (let timeS = fromS; timeS <= toS; timeS++) {
    const isCalling = watch
      ? (watch.sources ?? watch.devices).every((device) => bearsOut(oracle, view, watch, device, [fromS, timeS]))
      : isSteady(oracle, view, timeS);
    if (isCalling && !oracle.isBlindAt(timeS)) return timeS;
  }
  return Infinity;
}
