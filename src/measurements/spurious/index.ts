/** Emissions far from the channel, such as an oscillator's leak, which the mask's own sweep never reaches. */
import type { AlarmKind } from "../../alarms/kinds.js";
import { type AlarmRecord, type Condition, UNKNOWN } from "../../alarms/types.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { CHANNEL_WIDTH_HZ } from "../../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../../rules/masks.js";
import { defineMeasurement } from "../contract.js";
import { type PeriodicSweep, sweptStatus } from "../periodic-sweep.js";
import { keys, rangeOf, warnings } from "./config.js";
import { isWithin } from "./finds.js";
import { status } from "./status.js";
import { SpuriousSweep, type Swept } from "./sweep.js";

const VIOLATION: AlarmKind = { name: "spurious_violation", label: "Spurious violation", category: "emission" };
const UNVERIFIED: AlarmKind = { name: "spurious_unverified", label: "Spurious unverified", category: "unverified" };
const TONES = { pass: "fine", floor: "fine", unresolved: "unknown", fail: "critical" } as const;
/** How much better a once failing place must read, where it has sunk into the analyzer's floor. */
const RECOVERY_DB = 1;

function violation(
  { status, bands }: Swept,
  sweep: SpuriousSweep,
  raised: Readonly<AlarmRecord> | undefined,
): Condition {
  const hasRecovered = ([at, wasDb]: [string, unknown]): boolean => {
    const isThere = (hz: number): boolean => Math.abs(hz - Number(at)) < MASK_BANDWIDTH_HZ;
    if (!isWithin(sweep.range, Number(at))) return true;
    const isBetter = (db: number): boolean => db >= Math.min(status.limitDb, Number(wasDb) + RECOVERY_DB);
    const seen = status.emissions.find(({ frequencyHz }) => isThere(frequencyHz));
    if (seen) return seen.state === "pass" || (seen.state !== "unresolved" && isBetter(seen.attenuationDb));
    const around = bands.filter(({ centreHz }) => isThere(centreHz));
    return around.length > 0 && around.every(({ attenuationDb }) => isBetter(attenuationDb));
  };
  const failing = status.emissions.filter(({ state }) => state === "fail");
  const message = (): string => status.message;
  if (!failing.length) {
    return bands.length && Object.entries(raised?.memo ?? {}).every(hasRecovered)
      ? { state: "normal", message }
      : UNKNOWN;
  }
  const memo = Object.fromEntries(failing.map(({ frequencyHz, attenuationDb }) => [frequencyHz, attenuationDb]));
  // Coarse, so that an emission that drifts a little is still the one that was acknowledged.
  const causes = [
    ...new Set(failing.map(({ frequencyHz }) => `${6 * Math.round(frequencyHz / CHANNEL_WIDTH_HZ)} MHz`)),
  ];
  return { state: "active", severity: "critical", memo, causes, message };
}

function unverified({ status }: Swept): Condition {
  if (status.state === "fail") return UNKNOWN;
  const message = (): string => status.message;
  const causes = status.covered.length ? ["undecided"] : ["undecided", "unswept"];
  return status.state === "unresolved"
    ? { state: "active", severity: "warning", causes, message }
    : { state: "normal", message };
}

export const spurious = defineMeasurement({
  keys,
  warnings,
  status,
  alarms: [VIOLATION, UNVERIFIED],
  metrics: {
    spurious_margin_db: {
      help: "The least margin of this transmitter's emissions beyond the mask's sweep; absent where none was found.",
      read({ spurious }) {
        const own =
          spurious?.stale === false
            ? spurious.emissions.filter(({ state }) => state === "pass" || state === "fail")
            : [];
        return own.length ? Math.min(...own.map(({ attenuationDb, limitDb }) => attenuationDb - limitDb)) : null;
      },
    },
    spurious_seen_db: {
      help: "How far below the channel's power the spurious sweep can see.",
      read: ({ spurious }) => (spurious?.stale ? null : spurious?.seenDb),
    },
  },
  rows({ spurious }) {
    if (!spurious) return [];
    const { state, message, time, stale } = spurious;
    return [{ title: "Spurious emissions", tone: TONES[state], message, time, stale }];
  },
  start(context) {
    const { transmitters, monitor, alarms, clock } = context;
    const sweeps = new Map<string, PeriodicSweep<Swept>>();
    for (const transmitter of transmitters) {
      const { id, config } = transmitter;
      const sweeper = monitor.sweepers.get(id);
      if (!config.spurious || !sweeper?.tunable) continue;
      const sweep = new SpuriousSweep(sweeper, rangeOf(config.spurious, config.channel));
      const periodic = context.sweepPeriodically<Swept>(transmitter, {
        everyMs: config.spurious.every,
        alarms: [VIOLATION.name, UNVERIFIED.name],
        confirmed: [VIOLATION.name],
        take: ({ assessment }) => sweep.take(assessment),
        condition: (alarm, swept) =>
          alarm === VIOLATION.name ? violation(swept, sweep, alarms.activeAlarm(id, alarm)) : unverified(swept),
      });
      sweeps.set(id, periodic);
    }
    return {
      statusOf({ id }: Transmitter) {
        const swept = sweeps.get(id)?.latest(clock.monoMs());
        return { spurious: swept ? { ...sweptStatus(swept), ...swept.result.status } : null };
      },
    };
  },
});
