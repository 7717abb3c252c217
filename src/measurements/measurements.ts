/** Runs the measurements of a site. One that fails stalls no other. */
import { type Cancel, repeat } from "../base/clock.js";
import type { Services } from "../monitor/services.js";
import type { Transmitter } from "../monitor/transmitter.js";
import type { AtWork, Context } from "./contract.js";
import { MEASUREMENTS } from "./index.js";
import { PeriodicSweep } from "./periodic-sweep.js";

const TICK_MS = 5000;

export class Measurements {
  private readonly atWork = new Map<object, AtWork>();
  private readonly sweeps: PeriodicSweep<unknown>[] = [];
  /** Links with an extra sweep under way. One at a time, so that the mask's sweeps never queue behind several. */
  private readonly busy = new Set<string>();
  private cancel: Cancel | undefined;

  constructor(private readonly services: Services) {
    const context: Context = {
      ...services,
      transmitters: [...services.monitor.transmitters.values()],
      sweepPeriodically: (transmitter, subject) => {
        const sweep = new PeriodicSweep(transmitter, subject, services.alarms);
        this.sweeps.push(sweep);
        return sweep;
      },
      running: (measurement) => this.running(measurement),
    };
    for (const measurement of MEASUREMENTS) this.atWork.set(measurement, measurement.start(context));
  }

  start(): void {
    const tickMs = this.sweeps.reduce((least, { everyMs }) => Math.min(least, everyMs), TICK_MS);
    this.cancel = repeat(this.services.clock, tickMs, () => this.tick());
    this.tick();
  }

  stop(): void {
    if (!this.cancel) return;
    this.cancel();
    for (const work of this.atWork.values()) this.guarded(() => work.stop?.());
  }

  running<Work>(measurement: { start(context: never): Work }): Work {
    const work = this.atWork.get(measurement);
    if (!work) throw new Error("That measurement has not started. List it in measurements/index.ts.");
    return work as Work;
  }

  statusOf(transmitter: Transmitter): Record<string, unknown> {
    const status = {};
    for (const work of this.atWork.values()) Object.assign(status, work.statusOf(transmitter));
    return status;
  }

  private tick(): void {
    for (const work of this.atWork.values()) this.guarded(() => work.tick?.());
    for (const sweep of this.sweeps) this.guarded(() => this.turn(sweep));
  }

  private turn(sweep: PeriodicSweep<unknown>): void {
    const nowMs = this.services.clock.monoMs();
    sweep.report(nowMs);
    const link = sweep.transmitter.config.analyzer?.link ?? "";
    const sweeping = this.busy.has(link) ? undefined : sweep.begin(nowMs);
    if (!sweeping) return;
    this.busy.add(link);
    void sweeping.catch((err: unknown) => this.failed(err)).finally(() => this.busy.delete(link));
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (err) {
      this.failed(err);
    }
  }

  private failed(err: unknown): void {
    this.services.alarms.mishap("A measurement", err);
  }
}
