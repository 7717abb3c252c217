/** What looks beyond the present sweep: the forecast, the extra sweeps and the FCC's clocks. */
import { type Cancel, repeat } from "../../../drivers/clock.js";
import { isoTime } from "../../format.js";
import type { Services } from "../../services.js";
import { presentCause } from "../cause.js";
import type { Transmitter } from "../transmitter.js";
import { FccClocks } from "./clocks.js";
import { Forecaster, TREND } from "./forecaster.js";
import { gpsStatus, harmonicsSubject, type SweptHarmonic } from "./harmonics.js";
import { type PilotResult, pilotSubject } from "./pilot.js";
import type { InsightStatus } from "./status.js";
import { Survey } from "./survey.js";

const TICK_MS = 5000;

type Sources = Pick<Services, "config" | "clock" | "log" | "store" | "alarms" | "monitor">;

export class Insight {
  readonly clocks: FccClocks;
  private readonly forecaster: Forecaster;
  private readonly harmonics = new Map<string, Survey<SweptHarmonic[]>>();
  private readonly pilots = new Map<string, Survey<PilotResult>>();
  /** Links with an extra sweep under way. One at a time, so that the mask's sweeps never queue behind several. */
  private readonly busy = new Set<string>();
  private cancel: Cancel | undefined;

  constructor(private readonly sources: Sources) {
    const { monitor, alarms } = sources;
    this.clocks = new FccClocks(sources);
    this.forecaster = new Forecaster(sources);
    for (const [id, transmitter] of monitor.transmitters) {
      const sweeper = monitor.sweepers.get(id);
      if (!sweeper?.tunable) continue;
      const { harmonics, pilot, standard } = transmitter.config;
      if (harmonics) {
        const subject = harmonicsSubject(sweeper, harmonics, (alarm) => alarms.held(id, alarm));
        this.harmonics.set(id, new Survey(transmitter, subject, alarms));
      }
      if (pilot && standard === "atsc1") {
        const subject = pilotSubject(sweeper, pilot, (...figures) => this.clocks.pilotMeasured(id, ...figures));
        this.pilots.set(id, new Survey(transmitter, subject, alarms));
      }
    }
  }

  start(): void {
    this.cancel = repeat(this.sources.clock, TICK_MS, () => this.tick());
    this.tick();
  }

  stop(): void {
    if (!this.cancel) return;
    this.cancel();
    this.clocks.save();
  }

  statusOf(transmitter: Transmitter): InsightStatus {
    const { id, config } = transmitter;
    const { clock, alarms } = this.sources;
    const nowMs = clock.monoMs();
    const [swept, pilot] = [this.harmonics.get(id)?.latest(nowMs), this.pilots.get(id)?.latest(nowMs)];
    const when = ({ wallMs, stale }: { wallMs: number; stale: boolean }) => ({ time: isoTime(wallMs), stale });
    return {
      cause: presentCause(transmitter, nowMs, Boolean(alarms.held(id, "mask_margin") ?? alarms.held(id, TREND))),
      forecast: this.forecaster.statusOf(transmitter),
      harmonics: swept ? { ...when(swept), orders: swept.result.map(({ status }) => status) } : null,
      gps: gpsStatus(config, swept && !swept.stale ? swept.result.flatMap(({ gps }) => gps) : []),
      pilot: pilot ? { ...when(pilot), ...pilot.result } : null,
      clocks: this.clocks.statusOf(id),
    };
  }

  private tick(): void {
    for (const work of [() => this.clocks.tick(), () => this.forecaster.tick(), () => this.survey()]) {
      try {
        work();
      } catch (err) {
        this.failed(err);
      }
    }
  }

  private survey(): void {
    const nowMs = this.sources.clock.monoMs();
    for (const survey of [...this.harmonics.values(), ...this.pilots.values()]) {
      survey.report(nowMs);
      const link = survey.transmitter.config.analyzer?.link ?? "";
      const sweeping = this.busy.has(link) ? undefined : survey.begin(nowMs);
      if (!sweeping) continue;
      this.busy.add(link);
      void sweeping.catch((err: unknown) => this.failed(err)).finally(() => this.busy.delete(link));
    }
  }

  private failed(err: unknown): void {
    this.sources.log.error({ err }, "A forecast, an extra sweep or the FCC's clocks failed");
  }
}
