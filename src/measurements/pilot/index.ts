/** The frequency of the 8-VSB pilot. Each result also counts as the FCC's yearly measurement. */
import type { Transmitter } from "../../monitor/transmitter.js";
import { defineMeasurement } from "../contract.js";
import { deadlines } from "../deadlines/index.js";
import { type PeriodicSweep, sweptStatus } from "../periodic-sweep.js";
import { keys, warnings } from "./config.js";
import { status } from "./status.js";
import { OFF_FREQUENCY, type PilotResult, pilotSubject, UNMEASURED } from "./sweep.js";

const TONES = { pass: "fine", unresolved: "unknown", unmeasured: "unknown", fail: "critical" } as const;

export const pilot = defineMeasurement({
  keys,
  warnings,
  status,
  alarms: [OFF_FREQUENCY, UNMEASURED],
  metrics: {
    pilot_error_hertz: {
      help: "How far the pilot is above its place.",
      read: ({ pilot }) => (pilot?.stale ? null : pilot?.errorHz),
    },
    pilot_uncertainty_hertz: {
      help: "How far the analyzer may be out in that.",
      read: ({ pilot }) => (pilot?.stale ? null : pilot?.uncertaintyHz),
    },
  },
  rows({ pilot }) {
    if (!pilot) return [];
    const { state, message, time, stale } = pilot;
    return [{ title: "Pilot frequency", tone: TONES[state], message, time, stale }];
  },
  start(context) {
    const sweeps = new Map<string, PeriodicSweep<PilotResult>>();
    for (const transmitter of context.transmitters) {
      const { id, config } = transmitter;
      const sweeper = context.monitor.sweepers.get(id);
      if (!config.pilot || config.standard !== "atsc1" || !sweeper?.tunable) continue;
      const subject = pilotSubject(sweeper, config.pilot, (...figures) =>
        context.running(deadlines).fcc.pilotMeasured(id, ...figures),
      );
      sweeps.set(id, context.sweepPeriodically(transmitter, subject));
    }
    return {
      statusOf({ id }: Transmitter) {
        const swept = sweeps.get(id)?.latest(context.clock.monoMs());
        return { pilot: swept ? { ...sweptStatus(swept), ...swept.result } : null };
      },
    };
  },
});
