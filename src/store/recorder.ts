/** Feeds the store from the monitor: readings, margins, time in each state, and evidence. */
import { repeat } from "../../drivers/clock.js";
import type { Sweep } from "../monitor/sample.js";
import type { Transmitter } from "../monitor/transmitter.js";
import type { Part, Services } from "../services.js";
import type { Band } from "../spectrum/assessment.js";
import { reportHealth } from "./health.js";
import { FINEST_S, floorTo } from "./history.js";
import { SWEEP_SERIES, type TimeTotals } from "./queries.js";
import { timeSeries } from "./reader.js";
import type { Store } from "./store.js";
import { Witness } from "./witness.js";

const TICK_MS = 1000;
/** A longer wait for a tick means that the process was frozen, and saw nothing. */
const LONGEST_TICK_MS = 5000;

/** Each adds decibels that are not the transmitter's, which a forecast would take for drift. */
const UNTRUSTED = ["overload", "detector"];

function recordSweep(store: Store, id: string, { assessment, trace, stamp }: Sweep): void {
  const record = (name: string, unit: string, value: number | null): void => {
    if (value !== null) store.record(id, name, unit, value, stamp.wallMs);
  };
  const { marginDb, channelPowerDbm, channelPowerDb, bands, signal, reasons } = assessment;
  record(SWEEP_SERIES.margin, "dB", marginDb);
  record(
    SWEEP_SERIES.power,
    channelPowerDbm === null ? (trace.unit ?? "dB") : "dBm",
    channelPowerDbm ?? channelPowerDb,
  );
  if (signal !== "present" || reasons.some(({ code }) => UNTRUSTED.includes(code))) return;
  const clear = bands.filter(({ state, nearFloor }) => (state === "pass" || state === "fail") && !nearFloor);
  const worst = (side: Band[]): number | null => (side.length ? Math.min(...side.map((band) => band.marginDb)) : null);
  record(SWEEP_SERIES.lower, "dB", worst(clear.filter((band) => band.offsetMhz < 0)));
  record(SWEEP_SERIES.upper, "dB", worst(clear.filter((band) => band.offsetMhz > 0)));
}

function statesOf(transmitter: Transmitter, nowMs: number, harmonicOver: boolean): (keyof TimeTotals)[] {
  if (!transmitter.devices.some((device) => device.isFresh(nowMs))) return ["watched"];
  const { state } = transmitter.air;
  if (state === "off") return ["watched", "offAir"];
  // Harmonics come under the same mask, though the verdict is of the channel's own sweep.
  const verdict = harmonicOver ? "fail" : transmitter.freshSweep(nowMs)?.assessment.verdict;
  const mask = verdict === "pass" ? "passing" : verdict === "fail" ? "failing" : "unverified";
  return state === "on" ? ["watched", "onAir", mask] : ["watched", mask];
}

export function startRecorder(store: Store, services: Pick<Services, "config" | "clock" | "alarms" | "monitor">): Part {
  const { clock, alarms, monitor } = services;
  const witnesses = new Map<string, Witness>();
  for (const [id, transmitter] of monitor.transmitters) {
    if (transmitter.config.analyzer) witnesses.set(id, new Witness(transmitter, store, clock));
  }

  monitor.on("readings", ({ id }, samples) => {
    for (const { name, unit, quality, value, stamp } of samples) {
      if (quality === "good") store.record(id, name, unit, value, stamp.wallMs);
    }
    witnesses.get(id)?.takeReadings(samples);
  });
  monitor.on("sweep", ({ id }, sweep) => {
    recordSweep(store, id, sweep);
    witnesses.get(id)?.takeSweep(sweep);
  });
  alarms.on("event", (event) => {
    if (event.type === "raised" && event.alarm.startsWith("mask_")) witnesses.get(event.transmitter)?.takeEvent(event);
  });

  let countedMs = Math.round(clock.monoMs());
  function countTime(): void {
    const [nowMs, wallMs] = [clock.monoMs(), clock.wallMs()];
    const elapsedMs = Math.round(nowMs) - countedMs;
    countedMs += elapsedMs;
    if (elapsedMs > LONGEST_TICK_MS) return;
    // Split where a bucket ends, so that a period's total is exact.
    const lateMs = Math.min(elapsedMs, wallMs - floorTo(wallMs, FINEST_S * 1000));
    for (const [id, transmitter] of monitor.transmitters) {
      const harmonicOver = alarms.held(id, "harmonic_violation") !== undefined;
      for (const name of statesOf(transmitter, nowMs, harmonicOver).map(timeSeries)) {
        if (elapsedMs > lateMs) store.record(id, name, "ms", elapsedMs - lateMs, wallMs - elapsedMs);
        if (lateMs > 0) store.record(id, name, "ms", lateMs, wallMs);
      }
    }
  }

  const cancel = repeat(clock, TICK_MS, () => {
    countTime();
    reportHealth(store, services);
  });
  return {
    stop() {
      cancel();
      countTime();
      for (const witness of witnesses.values()) witness.stop();
    },
  };
}
