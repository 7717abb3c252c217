/** What could not be read is never overwritten, and what could not be written is not dropped while the process lives. */
import { atSomeTime, throughout } from "./watches.js";

/** For the record to be read again, and the deadlines to be counted. */
const SETTLE_S = 15;

const hasAlwaysWatched = ({ configs }, id, sinceS) =>
  configs.every(({ site }, i) => (configs[i + 1]?.atS ?? Infinity) < sinceS || site.transmitters[id]);

/** A window that no clock has ended, and that no process has had the chance to forget. */
export function sureWindow(oracle, id) {
  const hold = oracle.answers.findLast((answer) => answer.key === id);
  if (!hold || hold.releasedS !== undefined || oracle.trueS > hold.trueS + hold.holdS - 1) return false;
  const { atS } = hold;
  return (
    !oracle.hasLapsedSince(atS) &&
    !oracle.wasClockWrongSince(atS) &&
    !oracle.isBlindAt(oracle.nowS) &&
    hasAlwaysWatched(oracle, id, atS)
  );
}

function* clocksOf(oracle, id, clocks) {
  const { nowS, truth, silences } = oracle;
  const entry = oracle.entries.findLast((each) => each.id === id);
  if (
    entry &&
    !oracle.isLost(entry.atS) &&
    oracle.demand("an entry is kept", clocks.frequency.last?.day === entry.day)
  ) {
    yield `${id}'s frequency measurement of ${entry.day} is lost.`;
  }
  const earlier = silences.get(id);
  const isStillSilent =
    earlier &&
    !oracle.hasLapsedSince(earlier.atS) &&
    throughout(earlier.atS - 120, nowS, (timeS) => truth.plant(id, "isOff").at(timeS)) &&
    !atSomeTime(0, nowS, (timeS) => truth.device(id, "analyzer").at(timeS) === "frozen") &&
    !oracle.wasClockWrongSince(0);
  if (!isStillSilent)
    silences.set(id, !clocks.dateInDoubt && clocks.silence && { since: clocks.silence.since, atS: nowS });
  else if (oracle.demand("a silence is kept", clocks.silence?.since === earlier.since)) {
    yield `${id} has been silent since ${earlier.since}, and that is forgotten.`;
  }
}

export function* looked(oracle, { hasWindow, clocks }) {
  if (oracle.upS < SETTLE_S || oracle.isBlindAt(oracle.nowS - SETTLE_S)) return;
  for (const id of Object.keys(oracle.site.transmitters)) {
    if (sureWindow(oracle, id) && oracle.demand("a window is kept", hasWindow(id))) yield `${id}'s window is lost.`;
    const shown = clocks(id);
    if (shown) yield* clocksOf(oracle, id, shown);
  }
}

export function* finished(oracle, storedEvents) {
  const stored = new Map(storedEvents.map((event) => [event.seq, event]));
  let lastSeq = 0;
  for (const { seq, message, atS } of oracle.events) {
    if (seq <= lastSeq) yield `Event ${seq} came after event ${lastSeq}.`;
    lastSeq = seq;
    if (oracle.isLost(atS)) continue;
    if (oracle.demand("an event is stored", stored.get(seq)?.message === message))
      yield `Event ${seq} is not in the record.`;
  }
}
