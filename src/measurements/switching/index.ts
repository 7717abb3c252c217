/** The health and wear of the RF switch ahead of a transmitter's analyzer. */
import { z } from "zod";
import type { AlarmKind } from "../../alarms/kinds.js";
import { type Condition, UNKNOWN } from "../../alarms/types.js";
import { count, text } from "../../base/shapes.js";
import type { SwitchFault, SwitchRecord } from "../../monitor/selector.js";
import { SwitchedSweeper } from "../../monitor/sweep/switched.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { defineMeasurement } from "../contract.js";

const FAULT: AlarmKind = { name: "switch_fault", label: "Switch fault", category: "unwatched" };
/** One lost reply is routine. */
const FAILURES_TO_ALARM = 2;
/** Long enough for the alarm to be raised and read, though the next sweep puts the switch back. */
const MEDDLING_STANDS_MS = 15_000;

function faultOf({ failing, meddled }: SwitchRecord, nowMs: number): SwitchFault | undefined {
  const lasting = [...failing.values()].find(({ times }) => times >= FAILURES_TO_ALARM);
  return lasting?.error ?? (meddled && nowMs - meddled.atMs < MEDDLING_STANDS_MS ? meddled.error : undefined);
}

function conditionOf(record: SwitchRecord, nowMs: number): Condition {
  const error = faultOf(record, nowMs);
  if (error) {
    const message = (): string => `${error.message} No verdict is given from the wrong port.`;
    return { state: "active", severity: "warning", causes: [error.fault], message };
  }
  if (record.failing.size || record.verifiedMs === undefined) return UNKNOWN;
  return { state: "normal", evidenceMs: record.verifiedMs, message: () => "The RF switch goes where it is told." };
}

export const switching = defineMeasurement({
  keys: {},
  status: {
    rfSwitch: z
      .object({ name: text, moves: count.describe("For this transmitter, since the start."), fault: text.nullable() })
      .nullable(),
  },
  alarms: [FAULT],
  metrics: {
    switch_moves_total: {
      help: "Moves of the RF switch for this transmitter. Sum by switch for the relay's wear.",
      read: ({ rfSwitch }) => rfSwitch && [[rfSwitch.moves, { switch: rfSwitch.name }]],
    },
  },
  rows({ rfSwitch }) {
    if (!rfSwitch) return [];
    const { name, moves, fault } = rfSwitch;
    const message =
      fault ??
      `Switch ${name} has moved ${moves === 1 ? "once" : `${moves} times`} for this transmitter since the start.`;
    return [{ title: "RF switch", tone: fault ? "warning" : "none", alarm: FAULT.name, message }];
  },
  start({ transmitters, monitor, alarms, clock }) {
    const recordOf = (id: string): SwitchRecord | undefined => {
      const sweeper = monitor.sweepers.get(id);
      return sweeper instanceof SwitchedSweeper ? sweeper.record : undefined;
    };
    const report = ({ id, config }: Transmitter): void => {
      const record = recordOf(id);
      if (record)
        alarms.report(id, FAULT.name, conditionOf(record, clock.monoMs()), { ...config.timing, raiseAfterMs: 0 });
    };
    monitor.on("update", report);
    return {
      tick: () => transmitters.forEach(report),
      stop: () => monitor.off("update", report),
      statusOf({ id, config }: Transmitter) {
        const [record, name] = [recordOf(id), config.analyzer?.settings.switch];
        if (!record || name === undefined) return { rfSwitch: null };
        return { rfSwitch: { name, moves: record.moves, fault: faultOf(record, clock.monoMs())?.message ?? null } };
      },
    };
  },
});
