/** Measures an analyzer's noise floor, with its input terminated. */
import type { Trace } from "../../drivers/contract.js";
import { toDb } from "../base/decibels.js";
import { InputError } from "../base/errors.js";
import { formatDb } from "../base/format.js";
import type { Calibration } from "../monitor/sweep/calibration.js";
import type { Sweeper } from "../monitor/sweeper.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import { PowerCurve } from "../spectrum/curve.js";

const LEAST_AVERAGE = 16;
/** An analyzer's own noise is flatter than this over a few channels. */
const MOST_RIPPLE_DB = 4;

/** The quietest 500 kHz: a floor that is too high would be subtracted from real emissions. */
function floorOf(trace: Trace, id: string): number {
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  const count = Math.min(Math.max(1, Math.floor((curve.stopHz - curve.startHz) / MASK_BANDWIDTH_HZ)), 2000);
  const levelsDb = Array.from({ length: count }, (_, k) => curve.startHz + k * MASK_BANDWIDTH_HZ)
    .map((fromHz) => toDb(curve.over(fromHz, fromHz + MASK_BANDWIDTH_HZ).mean))
    .filter(Number.isFinite);
  const floorDb = Math.min(...levelsDb);
  const rippleDb = Math.max(...levelsDb) - floorDb;
  if (!levelsDb.length) throw new InputError(`${id}: the trace holds no levels, so nothing was saved.`);
  if (rippleDb > MOST_RIPPLE_DB) {
    const seen = `${id}: there is still a signal at the input, ${formatDb(rippleDb)} over the floor, so nothing was saved.`;
    throw new InputError(`${seen} Put the load on the analyzer itself, and try again.`);
  }
  if (trace.detector !== null && !["rms", "sample", "average"].includes(trace.detector)) {
    throw new InputError(
      `${id}: the ${trace.detector} detector misreads noise, so nothing was saved. Use the RMS one.`,
    );
  }
  return Number(floorDb.toFixed(2));
}

export async function measureFloor(sweeper: Sweeper): Promise<{ calibration: Calibration; unit: string }> {
  const { id, transmitter, analyzer } = sweeper.options;
  const trace = await sweeper.measure({ average: Math.max(LEAST_AVERAGE, analyzer.settings.average) });
  const { rbwHz, attenuationDb, instrument, unit } = trace;
  const settings = { rbwHz: rbwHz ?? undefined, attenuationDb, channel: transmitter.channel, instrument };
  return {
    calibration: { levelDb: floorOf(trace, id), ...settings, time: new Date().toISOString() },
    unit: unit ?? "dBm",
  };
}
