/** What is known now about one transmitter. */
import type { Meter, Reading } from "../../drivers/contract.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import type { Judged } from "../spectrum/assessment.js";
import { type Air, AirWatch } from "./air.js";
import { deriveContour } from "./coverage.js";
import { deriveErp, deriveMatch, inWatts } from "./derived.js";
import type { Device } from "./device.js";
import { isFresh, type Known, type Sample, type Stamp, type Sweep } from "./sample.js";

export class Transmitter implements Known {
  /** Meters first. */
  readonly devices: Device[] = [];
  readonly meters = new Map<string, { meter: Meter; device: Device }>();
  analyzer: Device | undefined;
  /** The latest of each name, stale or not. */
  readonly samples = new Map<string, Sample>();
  sweep: Sweep | undefined;
  /** The latest sweep with a signal and no failing band. */
  lastGoodSweep: Sweep | undefined;
  air: Air = { state: "unknown" };
  private readonly airWatch = new AirWatch();
  /** Names that a meter gives itself, which are then not worked out. */
  private readonly metered = new Set<string>();

  /** When each meter was last polled early, to fall into step with another. */
  private readonly steppedMs = new Map<Device, number>();

  constructor(
    readonly id: string,
    readonly config: TransmitterConfig,
  ) {}

  fresh(name: string, nowMs: number): Sample | undefined {
    const sample = this.samples.get(name);
    return sample && isFresh(sample.stamp, nowMs) ? sample : undefined;
  }

  freshSweep(nowMs: number): Sweep | undefined {
    return this.sweep && isFresh(this.sweep.stamp, nowMs) ? this.sweep : undefined;
  }

  isMetered(name: string): boolean {
    return this.metered.has(name);
  }

  /** Takes a meter's poll, and gives it back with whatever follows from it. */
  takeReadings(readings: readonly Reading[], stamp: Stamp): Sample[] {
    const taken: Sample[] = [];
    const earlierForward = this.samples.get("forward_power");
    const keep = (reading: Reading, when = stamp): void => {
      const { name, unit, quality, value, text, advice } = reading;
      // Field by field, so that every sample has one shape: a spread here costs more than the poll.
      const sample = { name, unit, quality, value, text, advice, stamp: when } as Sample;
      this.samples.set(name, sample);
      taken.push(sample);
    };
    for (const reading of readings) {
      this.metered.add(reading.name);
      const isNumber = reading.value === null || Number.isFinite(reading.value);
      keep(isNumber ? inWatts(reading, this.config) : { ...reading, quality: "unknown", value: null });
    }
    const forward = this.samples.get("forward_power");
    const reflected = this.samples.get("reflected_power");
    const derived =
      forward?.stamp === stamp ? [...deriveErp(forward, this.config), ...deriveContour(forward, this.config)] : [];
    for (const reading of derived) if (!this.metered.has(reading.name)) keep(reading);
    if (!forward || !reflected || (forward.stamp !== stamp && reflected.stamp !== stamp)) return taken;
    // Power may swing and come back between two polls, so its steadiness is trusted only when no true pair comes.
    const periodMs = Math.max(forward.stamp.device.config.everyMs, reflected.stamp.device.config.everyMs);
    const isOverdue = stamp.monoMs - (this.samples.get("return_loss")?.stamp.monoMs ?? -Infinity) > 1.5 * periodMs;
    const earlier = forward.stamp === stamp && isOverdue ? earlierForward : undefined;
    const match = deriveMatch(forward, reflected, this.config, earlier);
    const other = (forward.stamp === stamp ? reflected : forward).stamp.device;
    // It can be renewed only as often as the slower meter is polled, and must not go stale before that.
    const when = other.staleAfterMs > stamp.device.staleAfterMs ? { ...stamp, device: other } : stamp;
    for (const reading of match) if (!this.metered.has(reading.name)) keep(reading, when);
    if (!match.length) this.bringIntoStep(other, stamp);
    return taken;
  }

  /** A retry or a hurried poll moves a meter's schedule for good. The faster of two follows the slower. */
  private bringIntoStep(other: Device, { device, monoMs }: Stamp): void {
    const { everyMs } = device.config;
    if (other.config.everyMs > everyMs || other.failuresInRow) return;
    // One that is being polled now will be paired when it answers.
    if (other.startedMs > (other.lastGood?.startedMs ?? Infinity)) return;
    if (monoMs - (this.steppedMs.get(other) ?? -Infinity) < everyMs / 2) return;
    this.steppedMs.set(other, monoMs);
    other.hurry(monoMs);
  }

  takeSweep(judged: Judged, stamp: Stamp): Sweep {
    const { signal, verdict } = judged.assessment;
    this.sweep = { ...judged, stamp };
    if (signal === "present" && verdict !== "fail") this.lastGoodSweep = this.sweep;
    return this.sweep;
  }

  judgeAir(nowMs: number): void {
    this.air = this.airWatch.judge(this, nowMs);
  }
}
