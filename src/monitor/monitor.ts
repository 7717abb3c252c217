/** Polls every device, and runs the checks on what comes back. */
import { EventEmitter } from "node:events";
import type { Annunciator } from "../alarms/annunciator.js";
import { type Cancel, type Clock, repeat } from "../base/clock.js";
import type { Logger } from "../base/log.js";
import type { DeviceConfig } from "../config/device.js";
import type { Config } from "../config/schema.js";
import type { CheckContext } from "./checks/check.js";
import { CHECKS } from "./checks/index.js";
import { Device } from "./device.js";
import { Equipment } from "./equipment.js";
import { RepeatWatch } from "./repeats.js";
import type { Sample, Stamp, Sweep } from "./sample.js";
import type { Sweeper } from "./sweeper.js";
import { Transmitter } from "./transmitter.js";

const TICK_MS = 500;

interface Events {
  /** A meter's poll, with the readings worked out from it. */
  readings: [Transmitter, Sample[]];
  sweep: [Transmitter, Sweep];
  /** After any poll, good or bad, and when a device goes stale. The checks have run. */
  update: [Transmitter];
}

export class Monitor extends EventEmitter<Events> {
  readonly transmitters = new Map<string, Transmitter>();
  readonly sweepers = new Map<string, Sweeper>();
  readonly equipment: Equipment;
  /** When each transmitter's checks last ran, and how many of its devices were fresh then. */
  private readonly checked = new Map<Transmitter, { atMs: number; fresh: number }>();
  private cancel: Cancel | undefined;

  private constructor(
    config: Config,
    private readonly alarms: Annunciator,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {
    super();
    this.setMaxListeners(0);
    this.equipment = new Equipment(config, clock);
  }

  static async create(config: Config, alarms: Annunciator, clock: Clock, log: Logger): Promise<Monitor> {
    const monitor = new Monitor(config, alarms, clock, log);
    for (const [id, settings] of Object.entries(config.transmitters)) await monitor.add(new Transmitter(id, settings));
    const analyzers = [...monitor.transmitters.values()].flatMap(({ analyzer }) => analyzer ?? []);
    const byLink = new Map<string | undefined, number>();
    for (const { config } of analyzers) byLink.set(config.link, (byLink.get(config.link) ?? 0) + 1);
    for (const each of analyzers) each.sharers = byLink.get(each.config.link) ?? 1;
    return monitor;
  }

  start(): void {
    for (const device of this.devices()) device.start();
    this.cancel = repeat(this.clock, TICK_MS, () => this.tick());
  }

  async stop(): Promise<void> {
    this.cancel?.();
    for (const device of this.devices()) device.stop();
    await this.equipment.close();
  }

  /** Are polls still being made and finished? A dead device does not count against this; a stuck loop does. */
  isProgressing(): boolean {
    const nowMs = this.clock.monoMs();
    return this.cancel !== undefined && !this.devices().some((device) => device.isStuck(nowMs));
  }

  private devices(): Device[] {
    return [...this.transmitters.values()].flatMap((transmitter) => transmitter.devices);
  }

  private async add(transmitter: Transmitter): Promise<void> {
    const { id, config } = transmitter;
    this.transmitters.set(id, transmitter);
    for (const [name, settings] of Object.entries(config.meters)) {
      const meter = await this.equipment.meter(settings);
      const device = this.watch(transmitter, name, settings, meter.read.bind(meter), (readings, stamp) => {
        this.emit("readings", transmitter, transmitter.takeReadings(readings, stamp));
      });
      transmitter.meters.set(name, { meter, device });
    }
    const sweeper = await this.equipment.sweeper(id);
    if (!sweeper || !config.analyzer) return;
    this.sweepers.set(id, sweeper);
    const repeats = new RepeatWatch();
    transmitter.analyzer = this.watch(
      transmitter,
      "analyzer",
      config.analyzer,
      async () => {
        const judged = await sweeper.sweep();
        repeats.check(judged.trace);
        return judged;
      },
      (judged, stamp) => {
        const { verdict, marginDb } = judged.assessment;
        const changed = verdict !== transmitter.sweep?.assessment.verdict;
        if (changed) this.log.info({ transmitter: id, verdict, marginDb }, `${id}: the mask verdict is ${verdict}`);
        this.emit("sweep", transmitter, transmitter.takeSweep(judged, stamp));
      },
    );
  }

  private watch<T>(
    transmitter: Transmitter,
    name: string,
    config: DeviceConfig<unknown>,
    measure: () => Promise<T>,
    take: (result: T, stamp: Stamp) => void,
  ): Device {
    const { clock } = this;
    const poll = async (): Promise<() => void> => {
      const result = await measure();
      return () => take(result, { monoMs: device.lastGood?.monoMs ?? 0, wallMs: clock.wallMs(), device });
    };
    const finished = (): void => {
      this.check(transmitter);
      this.emit("update", transmitter);
    };
    const log = this.log.child({ transmitter: transmitter.id, device: name }, { msgPrefix: `${transmitter.id}: ` });
    const threw = (err: unknown): void => this.alarms.mishap(`Handling a poll of ${name}`, err, transmitter.id);
    const device: Device = new Device(name, config, { poll, finished, threw }, clock, log);
    transmitter.devices.push(device);
    return device;
  }

  /** Staleness comes with time alone, so the checks also run when no poll does. */
  private tick(): void {
    const nowMs = this.clock.monoMs();
    for (const transmitter of this.transmitters.values()) {
      const last = this.checked.get(transmitter);
      if (last && nowMs - last.atMs < 2 * TICK_MS) continue;
      if (this.check(transmitter) !== last?.fresh) this.emit("update", transmitter);
    }
  }

  private check(transmitter: Transmitter): number {
    const { alarms } = this;
    const { id, config, devices } = transmitter;
    const now = alarms.now();
    transmitter.judgeAir(now.monoMs);
    const context: CheckContext = {
      transmitter,
      nowMs: now.monoMs,
      quiet: transmitter.air.state === "off" || transmitter.air.state === "checking",
      limitAlarm: (reading) => alarms.catalogue.limitAlarm(reading),
      activeAlarm: (alarm) => alarms.activeAlarm(id, alarm),
      report: (alarm, condition, timing = config.timing) => alarms.report(id, alarm, condition, timing, now),
    };
    for (const check of CHECKS) {
      try {
        check(context);
      } catch (err) {
        alarms.mishap(`The check ${check.name}`, err, id);
      }
    }
    const fresh = devices.filter((device) => device.isFresh(now.monoMs)).length;
    this.checked.set(transmitter, { atMs: now.monoMs, fresh });
    return fresh;
  }
}
