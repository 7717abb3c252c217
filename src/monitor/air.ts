/** Is the transmitter on the air? The meter and the analyzer are two sources, polled at different times. */
import { isDriven, offAirBelow } from "./derived.js";
import { evidenceMsOf, type Known, type Stamp } from "./sample.js";

export const AIR_STATES = ["on", "off", "disagree", "checking", "unknown"] as const;

export type Air =
  /** `checking`: one source says off, and the other is being asked again. */
  | { state: "unknown" | "checking" }
  | { state: "on" | "off" | "disagree"; evidenceMs: number; meterOn?: boolean; analyzerOn?: boolean };

interface Source {
  on: boolean;
  stamp: Stamp;
  /** When it began to say this. */
  sinceMs: number;
}

const ASK_AGAIN_MS = 2000;
/** After this many failed polls, its old word no longer holds back an alarm. */
const MOST_FAILURES = 3;

function heard(earlier: Source | undefined, on: boolean | undefined, stamp: Stamp | undefined): Source | undefined {
  if (on === undefined || !stamp) return undefined;
  return { on, stamp, sinceMs: earlier?.on === on ? earlier.sinceMs : stamp.monoMs };
}

function meterSays(transmitter: Known, nowMs: number): boolean | undefined {
  const forward = transmitter.fresh("forward_power", nowMs);
  if (!forward || forward.value === null) return undefined;
  if (isDriven(transmitter.fresh("reflected_power", nowMs), transmitter.config)) return true;
  const on = forward.value > offAirBelow(forward, transmitter.config);
  // "Under 5 W" does not show that it is on, nor "over 0 W" that it is off.
  return forward.quality === (on ? "below" : "above") ? undefined : on;
}

export class AirWatch {
  private meter: Source | undefined;
  private analyzer: Source | undefined;

  judge(transmitter: Known, nowMs: number): Air {
    const sweep = transmitter.freshSweep(nowMs);
    const signal = sweep?.assessment.signal;
    this.meter = heard(this.meter, meterSays(transmitter, nowMs), transmitter.samples.get("forward_power")?.stamp);
    this.analyzer = heard(
      this.analyzer,
      signal === "present" || (signal === "absent" ? false : undefined),
      sweep?.stamp,
    );
    const { meter, analyzer } = this;
    if (meter && analyzer) return this.both(meter, analyzer, nowMs);
    const only = meter ?? analyzer;
    if (!only) return { state: "unknown" };
    // One lost reply can make a meter stale for a moment, which must not leave the other source to page alone.
    const unheard = transmitter.devices.some(
      (device) => !device.isFresh(nowMs) && !device.passive && !device.isLost(nowMs),
    );
    return !only.on && unheard ? { state: "checking" } : this.alone(only, nowMs);
  }

  private alone(source: Source, nowMs: number): Air {
    const side = source === this.meter ? "meterOn" : "analyzerOn";
    return { state: source.on ? "on" : "off", evidenceMs: evidenceMsOf(source.stamp, nowMs), [side]: source.on };
  }

  private both(meter: Source, analyzer: Source, nowMs: number): Air {
    const said = { meterOn: meter.on, analyzerOn: analyzer.on };
    const evidenceMs = Math.max(evidenceMsOf(meter.stamp, nowMs), evidenceMsOf(analyzer.stamp, nowMs));
    if (meter.on === analyzer.on) return { state: meter.on ? "on" : "off", evidenceMs, ...said };
    const [newer, older] = meter.sinceMs > analyzer.sinceMs ? [meter, analyzer] : [analyzer, meter];
    const { device } = older.stamp;
    // A sweep that began before the change may have seen either side of it.
    const askedMs = device.passive ? older.stamp.monoMs : (device.lastGood?.startedMs ?? -Infinity);
    if (askedMs >= newer.sinceMs) return { state: "disagree", evidenceMs, ...said };
    if (device.passive || device.failuresInRow >= MOST_FAILURES) return this.alone(newer, nowMs);
    device.hurry(device.startedMs < newer.sinceMs ? newer.sinceMs : device.startedMs + ASK_AGAIN_MS);
    return { state: "checking" };
  }
}
