/** The measurements were one `insight`, which each part was handed under that name. */
import { ALARM } from "../../src/alarms/kinds.js";
import type { Problem } from "../../src/base/schema.js";
import type { TransmitterConfig } from "../../src/config/transmitter.js";
import type { Configured } from "../../src/measurements/contract.js";
import type { FccDeadlines } from "../../src/measurements/deadlines/fcc-deadlines.js";
import { deadlines } from "../../src/measurements/deadlines/index.js";
import { type Ledger, ledgerIn } from "../../src/measurements/deadlines/ledger.js";
import { measurementWarnings } from "../../src/measurements/declared.js";
import type { keys } from "../../src/measurements/forecast/config.js";
import * as forecast from "../../src/measurements/forecast/forecaster.js";
import { Measurements } from "../../src/measurements/measurements.js";
import { presentCause } from "../../src/monitor/cause.js";
import type { Services } from "../../src/monitor/services.js";
import * as status from "../../src/monitor/status.js";
import type { Transmitter } from "../../src/monitor/transmitter.js";
import type { Notes } from "../../src/store/contract.js";

export const TREND = forecast.TREND.name;

export class Insight {
  readonly clocks: FccDeadlines;

  constructor(
    private readonly services: Services,
    private readonly measurements = new Measurements(services),
  ) {
    this.clocks = measurements.running(deadlines).fcc;
  }

  start(): void {
    this.measurements.start();
  }

  stop(): void {
    this.measurements.stop();
  }

  running<Work>(measurement: { start(context: never): Work }): Work {
    return this.measurements.running(measurement);
  }

  statusOf(transmitter: Transmitter): object {
    const { clock, alarms } = this.services;
    const isThin = [ALARM.maskMargin.name, TREND].some((alarm) => alarms.activeAlarm(transmitter.id, alarm));
    return { cause: presentCause(transmitter, clock.monoMs(), isThin), ...this.measurements.statusOf(transmitter) };
  }
}

export class Forecaster extends forecast.Forecaster {
  constructor(services: Services) {
    super({ ...services, transmitters: [...services.monitor.transmitters.values()] as Configured<typeof keys>[] });
  }
}

/** Lets a function be handed `insight` in its argument at this place. */
export function takingInsight<Args extends unknown[], Result>(
  place: number,
  work: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    const services = args[place] as { insight?: Insight };
    return work(...(args.with(place, { measurements: services.insight, ...services }) as Args));
  };
}

export const siteStatus = takingInsight(0, status.siteStatus);
export const transmitterStatus = takingInsight(1, status.transmitterStatus);

export function* insightWarnings(config: TransmitterConfig): Generator<Problem> {
  yield* measurementWarnings(config);
}

export const readLedger = (notes: Notes): Ledger | undefined => ledgerIn(notes).get();
export const writeLedger = (notes: Notes, value: Ledger): void => ledgerIn(notes).set(value);
