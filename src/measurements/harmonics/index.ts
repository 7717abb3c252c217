/** The second and third harmonics, and what they put in the GPS bands. */
import type { Row } from "../../monitor/status-schema.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { defineMeasurement, type Series, type ValuesOf } from "../contract.js";
import { type PeriodicSweep, sweptStatus } from "../periodic-sweep.js";
import { keys, warnings } from "./config.js";
import { type HarmonicStatus, status } from "./status.js";
import { gpsStatus, harmonicsSubject, type SweptHarmonic, UNVERIFIED, VIOLATION } from "./sweep.js";

const TONES = { pass: "fine", floor: "fine", unresolved: "unknown", fail: "critical" } as const;

const ofEachJudged =
  (read: (harmonic: HarmonicStatus, attenuationDb: number) => number) =>
  ({ harmonics }: ValuesOf<typeof status>): Series[] =>
    (harmonics?.stale === false ? harmonics.orders : []).flatMap((each): Series[] =>
      each.state === "unresolved" || each.attenuationDb === null
        ? []
        : [[read(each, each.attenuationDb), { order: String(each.order) }]],
    );

export const harmonics = defineMeasurement({
  keys,
  warnings,
  status,
  alarms: [VIOLATION, UNVERIFIED],
  metrics: {
    harmonic_margin_db: {
      help: "A harmonic's margin to the mask's far limit.",
      read: ofEachJudged(({ limitDb }, attenuationDb) => attenuationDb - limitDb),
    },
    harmonic_margin_is_lower_bound: {
      help: "1 where the harmonic is lost in the analyzer's noise floor.",
      read: ofEachJudged(({ state }) => Number(state === "floor")),
    },
  },
  rows({ harmonics, gps }) {
    const rows = harmonics?.orders.map(({ order, state, message, attenuationDb, limitDb }): Row => {
      // At the floor it is only known to be this far down, which may not be far enough.
      const tone = state === "floor" && Number(attenuationDb) < limitDb ? "unknown" : TONES[state];
      return { title: `Harmonic ${order}`, tone, message, time: harmonics.time, stale: harmonics.stale };
    });
    return [...(rows ?? []), ...(gps ? [{ title: "GPS bands", tone: "none" as const, message: gps.message }] : [])];
  },
  start(context) {
    const { transmitters, monitor, alarms, clock } = context;
    const sweeps = new Map<string, PeriodicSweep<SweptHarmonic[]>>();
    const configs = new Map(transmitters.map(({ id, config }) => [id, config]));
    for (const transmitter of transmitters) {
      const { id, config } = transmitter;
      const sweeper = monitor.sweepers.get(id);
      if (!config.harmonics || !sweeper?.tunable) continue;
      const subject = harmonicsSubject(sweeper, config.harmonics, (alarm) => alarms.activeAlarm(id, alarm));
      sweeps.set(id, context.sweepPeriodically(transmitter, subject));
    }
    return {
      statusOf({ id, config }: Transmitter) {
        const swept = sweeps.get(id)?.latest(clock.monoMs());
        const levels = swept && !swept.stale ? swept.result.flatMap(({ gps }) => gps) : [];
        return {
          harmonics: swept ? { ...sweptStatus(swept), orders: swept.result.map((each) => each.status) } : null,
          gps: gpsStatus(configs.get(id) ?? config, levels),
        };
      },
    };
  },
});
