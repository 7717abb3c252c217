/** Each thing that the config watches is being judged on fresh evidence, or an alarm says that it is not. */
import { LEVELS, throughout } from "./watches.js";

/** Sweeps that are all the same, after which an analyzer must be doubted. */
const FROZEN_SWEEPS = 16;
const RETIRED_AFTER_S = 150;
/** History is written every two minutes, so a failed disk is found by then. */
const DISK_FOUND_S = 150;

const shownLevel = (view) => (view?.active ? LEVELS[view.severity] : 0);

/** Has it been so, and in plain sight of a running daemon, for a delay and the time that evidence takes? */
export function hasStood(oracle, watch, delayS, isSo) {
  const { nowS, upS } = oracle;
  const spanS = delayS + watch.lagS;
  return isSo(nowS) && upS > spanS && throughout(nowS - spanS, nowS, (timeS) => watch.isSeen(timeS) && isSo(timeS));
}

/** Such an alarm calls nobody, and is soon cleared. */
export function hasLeftConfig(oracle, view) {
  const { site } = oracle;
  const { transmitter, alarm } = view;
  if (alarm.startsWith("notifier_")) return !site.notify[alarm.replace("notifier_", "")];
  if (transmitter === "site") return { deadman_lost: site.hasDeadman, broker_lost: site.hasBroker }[alarm] === false;
  const isOptional = ["temperature", "pa_current", "mask_violation", "off_air_reading"].includes(alarm);
  return !site.transmitters[transmitter] || (isOptional && !oracle.watchOf(view));
}

/** The level of a fault that has come and gone for well over the documented time, in spells that no poll can miss. */
function recurringLevel(oracle, watch, { raiseS, clearS }) {
  const spells = watch.spellsAt(oracle.nowS);
  const { onS, offS } = spells ?? {};
  if (!onS || Math.min(onS, offS) <= watch.periodS || offS + 2 * watch.periodS >= clearS) return 0;
  const spanS = (2 * Math.max(12 * raiseS, 60) * (onS + offS)) / Math.min(onS, raiseS);
  const level = watch.peak(oracle.nowS);
  return hasStood(oracle, watch, spanS, (timeS) => watch.spellsAt(timeS) === spells && watch.peak(timeS) >= level)
    ? level
    : 0;
}

/** A warning that comes and goes does not lower a critical alarm. */
const isSteadilyUnder = (watch, level, timeS) =>
  watch.peak(timeS) < level &&
  watch.peak(timeS) === watch.level(timeS) &&
  watch.level(timeS) === watch.level(timeS - 1);

function* judged(oracle, id, watch, alarms) {
  const settings = oracle.site.transmitters[id];
  const key = `${id}/${watch.alarm}`;
  const shown = shownLevel(alarms.get(key));
  // A device that dies as another comes back takes its own time to be missed.
  const isSame = (timeS) =>
    !watch.doubts || watch.causes(oracle.nowS).some((each) => watch.causes(timeS).includes(each));
  for (const [severity, level] of Object.entries(LEVELS)) {
    if (hasStood(oracle, watch, settings.raiseS, (timeS) => watch.level(timeS) >= level && isSame(timeS))) {
      if (oracle.demand("a fault is raised", shown >= level))
        yield `${key} is truly ${severity} or worse, and is not raised as that.`;
    } else if (
      shown >= level &&
      hasStood(oracle, watch, settings.clearS, (timeS) => isSteadilyUnder(watch, level, timeS))
    ) {
      // An alarm in a record that has only just been read has its delay still to run.
      if (oracle.isBlindAt(oracle.nowS - settings.clearS - watch.lagS)) continue;
      yield `${key} is still ${severity}, long after that ended.`;
    }
  }
  const recurring = recurringLevel(oracle, watch, settings);
  if (recurring && oracle.demand("a recurring fault is raised", shown >= recurring)) {
    yield `${key} has long come and gone, and is not raised at its worst.`;
  }
}

export function* looked(oracle, { alarms }) {
  const { nowS, upS, site, truth } = oracle;
  const isActive = (key) => alarms.get(key)?.active;
  for (const [id, { analyzerS, raiseS }] of Object.entries(site.transmitters)) {
    for (const watch of oracle.watches[id]) yield* judged(oracle, id, watch, alarms);
    const spanS = FROZEN_SWEEPS * analyzerS + raiseS;
    if (
      analyzerS &&
      upS > spanS &&
      throughout(nowS - spanS, nowS, (s) => truth.device(id, "analyzer").at(s) === "frozen")
    ) {
      const isSaid = isActive(`${id}/device_lost`) || isActive(`${id}/mask_unverified`);
      if (oracle.demand("a frozen analyzer is doubted", isSaid))
        yield `${id}'s analyzer is frozen, and no alarm says so.`;
    }
  }
  for (const [key, view] of upS > RETIRED_AFTER_S && truth.disk.restedS(nowS) > RETIRED_AFTER_S ? alarms : []) {
    if (view.active && hasLeftConfig(oracle, view))
      yield `${key} is still active, though the config no longer watches it.`;
  }
  if (upS > DISK_FOUND_S && throughout(nowS - DISK_FOUND_S, nowS, (timeS) => truth.disk.at(timeS) !== "fine")) {
    if (oracle.demand("a failed disk is raised", isActive("site/store_failing")))
      yield "No alarm says that the disk fails.";
  }
}

/** A ping says that the site is watched. A process that never lives through a delay watches nothing. */
export function* pinged(oracle) {
  // Crashes are counted only from when the disk takes writes again.
  const { runs, truth, nowS } = oracle;
  if (truth.disk.at(nowS) === "fine" && oracle.hasForgottenSince(runs.at(-4)?.atS ?? 0)) return;
  const lives = runs.slice(-13).map(({ atS, endedS = oracle.nowS }) => endedS - atS);
  if (lives.length === 13 && lives.every((lifeS) => lifeS < 5))
    yield "The dead-man URL is pinged by a daemon in a crash loop.";
}
