/** Is the transmitter on the air? The meter and the analyzer are two sources, polled at different times. */
import { isDriven, offAirBelow } from "./derived.js";
import { evidenceMsOf, type Known, type Stamp } from "./sample.js";

export const AIR_STATES = ["on", "off", "disagree", "checking", "unknown"] as const;

export type Air =
  /** `checking`: one source says off, and the other is being asked again. `backMs`: the newer word is on. */
  | { state: "unknown" | "checking"; backMs?: number; meterOn?: boolean }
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

/** Drops add up to at least this before they count as trips, since one bad poll is no trip. */
const LEAST_TRIPS_MS = 2000;
const REMEMBER_MS = { trip: 3_600_000, blip: 30_000 };

/** The meter's drops that ended before the analyzer could confirm them. A transmitter that trips and recycles makes them. */
class Trips {
  private totalMs = 0;
  private untilMs = -Infinity;

  add(lastedMs: number, raiseAfterMs: number, nowMs: number): void {
    this.totalMs = (this.areRecent(nowMs) ? this.totalMs : 0) + lastedMs;
    const isTrip = lastedMs >= Math.max(raiseAfterMs, LEAST_TRIPS_MS);
    this.untilMs = Math.max(this.untilMs, nowMs + REMEMBER_MS[isTrip ? "trip" : "blip"]);
  }

  areRecent(nowMs: number): boolean {
    return nowMs < this.untilMs;
  }

  /** They would have been an alarm with no analyzer, so it is no longer waited for. */
  outrunAnalyzer(raiseAfterMs: number, nowMs: number): boolean {
    return this.areRecent(nowMs) && this.totalMs >= Math.max(raiseAfterMs, LEAST_TRIPS_MS);
  }
}

function heard(earlier: Source | undefined, on: boolean | undefined, stamp: Stamp | undefined): Source | undefined {
  if (on === undefined || !stamp) return undefined;
  return { on, stamp, sinceMs: earlier?.on === on ? earlier.sinceMs : stamp.monoMs };
}

export class AirWatch {
  private meter: Source | undefined;
  private analyzer: Source | undefined;
  private trips = new Trips();
  /** The analyzer has had no say since the meter last fell. */
  private isUnchecked = false;
  /** Until when it was waited for, in this drop. Its word may come too late in the drop for the delay to run. */
  private waitedMs = -Infinity;
  /** When forward power fell to nothing, while it stays there. */
  private fellMs: number | undefined;

  judge(transmitter: Known, nowMs: number): Air {
    const { raiseAfterMs } = transmitter.config.timing;
    const earlier = this.meter;
    const sweep = transmitter.freshSweep(nowMs);
    const signal = sweep?.assessment.signal;
    const word = this.meterSays(transmitter, nowMs);
    this.meter = heard(this.meter, word?.on, word?.stamp);
    this.analyzer = heard(
      this.analyzer,
      signal === "present" || (signal === "absent" ? false : undefined),
      sweep?.stamp,
    );
    const { meter, analyzer } = this;
    if (this.isUnchecked) this.waitedMs = nowMs;
    if (earlier && meter && meter.on !== earlier.on) {
      const wasTrip = meter.on && earlier.stamp.monoMs - this.waitedMs < raiseAfterMs;
      if (wasTrip) this.trips.add(meter.sinceMs - earlier.sinceMs, raiseAfterMs, nowMs);
      [this.isUnchecked, this.waitedMs] = [false, -Infinity];
    }
    const isOutrun = this.trips.outrunAnalyzer(raiseAfterMs, nowMs);
    if (meter && analyzer) return this.both(meter, analyzer, isOutrun, nowMs);
    const only = meter ?? analyzer;
    if (!only) return { state: "unknown" };
    // One lost reply can make a meter stale for a moment, which must not leave the other source to page alone.
    const unheard = transmitter.devices.some(
      (device) => !device.isFresh(nowMs) && !device.passive && !device.isLost(nowMs),
    );
    this.isUnchecked = only === meter && !only.on && unheard;
    return !only.on && unheard && !(isOutrun && only === meter) ? { state: "checking" } : this.alone(only, nowMs);
  }

  private meterSays(transmitter: Known, nowMs: number): Omit<Source, "sinceMs"> | undefined {
    const forward = transmitter.fresh("forward_power", nowMs);
    if (!forward || forward.value === null) return undefined;
    const on = forward.value > offAirBelow(forward, transmitter.config);
    this.fellMs = on ? undefined : (this.fellMs ?? forward.stamp.monoMs);
    const reflected = transmitter.fresh("reflected_power", nowMs);
    if (reflected && isDriven(reflected, transmitter.config)) {
      if (this.fellMs === undefined) return { on: true, stamp: forward.stamp };
      // Its word is then as new as that reading, and no older.
      if (reflected.stamp.monoMs >= this.fellMs) {
        return { on: true, stamp: reflected.stamp.monoMs > forward.stamp.monoMs ? reflected.stamp : forward.stamp };
      }
      // Another meter read that while it was still on the air.
      reflected.stamp.device.hurry(this.fellMs);
    }
    // "Under 5 W" does not show that it is on, nor "over 0 W" that it is off.
    return forward.quality === (on ? "below" : "above") ? undefined : { on, stamp: forward.stamp };
  }

  private alone(source: Source, nowMs: number): Air {
    const side = source === this.meter ? "meterOn" : "analyzerOn";
    return { state: source.on ? "on" : "off", evidenceMs: evidenceMsOf(source.stamp, nowMs), [side]: source.on };
  }

  private both(meter: Source, analyzer: Source, isOutrun: boolean, nowMs: number): Air {
    this.isUnchecked = false;
    const said = { meterOn: meter.on, analyzerOn: analyzer.on };
    const heardMs = [evidenceMsOf(meter.stamp, nowMs), evidenceMsOf(analyzer.stamp, nowMs)];
    if (meter.on === analyzer.on) return { state: meter.on ? "on" : "off", evidenceMs: Math.max(...heardMs), ...said };
    // Between trips, a sweep that has only just ended may still be of the trip before.
    const { lastGood, passive } = analyzer.stamp.device;
    const sweptMs = this.trips.areRecent(nowMs) && !passive ? (lastGood?.startedMs ?? Infinity) : Infinity;
    const [newer, older] = meter.sinceMs > Math.min(analyzer.sinceMs, sweptMs) ? [meter, analyzer] : [analyzer, meter];
    const { device } = older.stamp;
    // A sweep that began before the change may have seen either side of it.
    const askedMs = device.passive ? older.stamp.monoMs : (device.lastGood?.startedMs ?? -Infinity);
    if (askedMs >= newer.sinceMs) {
      // One sweep may have caught a moment on the air that the meter missed.
      const isGlimpse = analyzer.on && analyzer.stamp.monoMs === analyzer.sinceMs && newer === analyzer && !passive;
      if (isGlimpse && analyzer.stamp.device.failuresInRow < MOST_FAILURES) {
        analyzer.stamp.device.hurry(analyzer.sinceMs + 1);
        this.isUnchecked = true;
        return { state: "checking", meterOn: false };
      }
      if (!meter.on) [this.trips, this.waitedMs] = [new Trips(), -Infinity];
      // Both must keep to their word, since one may have seen a moment that the other missed.
      return { state: "disagree", evidenceMs: Math.min(...heardMs), ...said };
    }
    if (device.passive || device.failuresInRow >= MOST_FAILURES) return this.alone(newer, nowMs);
    device.hurry(device.startedMs < newer.sinceMs ? newer.sinceMs : device.startedMs + ASK_AGAIN_MS);
    this.isUnchecked = newer === meter && !meter.on;
    if (isOutrun && newer === meter) return this.alone(meter, nowMs);
    return { state: "checking", meterOn: meter.on, backMs: newer.on ? evidenceMsOf(newer.stamp, nowMs) : undefined };
  }
}
