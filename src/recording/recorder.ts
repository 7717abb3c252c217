/** Feeds the store from the monitor: readings, margins, time in each state, and evidence. */
import { repeat } from "../base/clock.js";
import type { Part } from "../base/lifecycle.js";
import { shouldersPassToHz } from "../monitor/accepted.js";
import type { Sweep } from "../monitor/sample.js";
import type { Services } from "../monitor/services.js";
import type { Transmitter } from "../monitor/transmitter.js";
import type { Band } from "../spectrum/assessment.js";
import { allBands, isMeasured } from "../spectrum/bands.js";
import { measuredMarginDb, spoilerOf } from "../spectrum/reasons.js";
import { FINEST_S, floorTo } from "../store/history.js";
import { SWEEP_SERIES, type TimeTotals } from "../store/queries.js";
import { timeSeries } from "../store/reader.js";
import type { Store } from "../store/store.js";
import { EvidenceKeeper } from "./evidence-keeper.js";
import { reportHealth } from "./health.js";

const TICK_MS = 1000;
/** A longer wait for a tick means that the process was frozen, and saw nothing. */
const LONGEST_TICK_MS = 5000;

function recordSweep(store: Store, id: string, { assessment, trace, stamp }: Sweep): void {
  const record = (name: string, unit: string, value: number | null): void => {
    if (value !== null) store.record(id, name, unit, value, stamp.wallMs);
  };
  const { channelPowerDbm, channelPowerDb } = assessment;
  record(SWEEP_SERIES.margin, "dB", measuredMarginDb(assessment));
  record(
    SWEEP_SERIES.power,
    channelPowerDbm === null ? (trace.unit ?? "dB") : "dBm",
    channelPowerDbm ?? channelPowerDb,
  );
  // A forecast would take decibels that are not the transmitter's for drift.
  if (spoilerOf(assessment, "levels")) return;
  const clear = allBands(assessment).filter(isMeasured);
  const worst = (side: Band[]): number | null => (side.length ? Math.min(...side.map((band) => band.marginDb)) : null);
  record(SWEEP_SERIES.lower, "dB", worst(clear.filter((band) => band.offsetMhz < 0)));
  record(SWEEP_SERIES.upper, "dB", worst(clear.filter((band) => band.offsetMhz > 0)));
}

function statesOf(transmitter: Transmitter, nowMs: number, isOverElsewhere: boolean): (keyof TimeTotals)[] {
  if (!transmitter.devices.some((device) => device.isFresh(nowMs))) return ["watched"];
  const { state } = transmitter.air;
  if (state === "off") return ["watched", "offAir"];
  // The mask binds everywhere, though the verdict is of the channel's own sweep.
  const assessment = transmitter.freshSweep(nowMs)?.assessment;
  const verdict = isOverElsewhere ? "fail" : assessment?.verdict;
  const undecided = assessment && shouldersPassToHz(assessment, transmitter.config) ? "shouldersPassing" : "unverified";
  const mask = verdict === "pass" ? "passing" : verdict === "fail" ? "failing" : undecided;
  return state === "on" ? ["watched", "onAir", mask] : ["watched", mask];
}

export function startRecorder(store: Store, services: Pick<Services, "config" | "clock" | "alarms" | "monitor">): Part {
  const { clock, alarms, monitor } = services;
  const keepers = new Map<string, EvidenceKeeper>();
  for (const [id, transmitter] of monitor.transmitters) {
    if (transmitter.config.analyzer) keepers.set(id, new EvidenceKeeper(transmitter, store, clock));
  }

  monitor.on("readings", ({ id }, samples) => {
    for (const { name, unit, quality, value, stamp } of samples) {
      if (quality === "good") store.record(id, name, unit, value, stamp.wallMs);
    }
    keepers.get(id)?.takeReadings(samples);
  });
  monitor.on("sweep", ({ id }, sweep) => {
    recordSweep(store, id, sweep);
    keepers.get(id)?.takeSweep(sweep);
  });
  alarms.on("event", (event) => {
    if (event.type !== "raised" || !alarms.catalogue.kindOf(event.alarm).keepsEvidence) return;
    keepers.get(event.transmitter)?.takeEvent(event);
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
      const isOverElsewhere = alarms.hasActive(id, "emission");
      for (const name of statesOf(transmitter, nowMs, isOverElsewhere).map(timeSeries)) {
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
      for (const keeper of keepers.values()) keeper.stop();
    },
  };
}
