/** What a measurement is. It declares itself as data; the core owns the schedule, and everything above reads this. */
import type { z } from "zod";
import type { AlarmKind } from "../alarms/kinds.js";
import type { Problem } from "../base/schema.js";
import type { AddedMeter, Station, TransmitterConfig } from "../config/transmitter.js";
import type { Services } from "../monitor/services.js";
import type { Row } from "../monitor/status-schema.js";
import type { Transmitter } from "../monitor/transmitter.js";
import type { PeriodicSweep, Subject } from "./periodic-sweep.js";

type Shape = z.ZodRawShape;
export type ValuesOf<Of extends Shape> = z.output<z.ZodObject<Of>>;

/** A transmitter whose config has these keys too. */
export type Configured<Keys extends Shape> = Transmitter & { config: ValuesOf<Keys> };

export interface Context<Keys extends Shape = Shape> extends Services {
  transmitters: readonly Configured<Keys>[];
  /** Has a sweep taken now and then, in turn with the others on its analyzer, and its alarms reported. */
  sweepPeriodically<Result>(transmitter: Transmitter, subject: Subject<Result>): PeriodicSweep<Result>;
  /** Another measurement at work. Ask once all have started. */
  running<Work>(measurement: { start(context: never): Work }): Work;
}

export interface AtWork<Status extends Shape = Shape> {
  /** Every few seconds. It reports each of its alarms every time, if only as UNKNOWN. */
  tick?(): void;
  statusOf(transmitter: Transmitter): ValuesOf<Status>;
  stop?(): void;
}

/** A value with its labels beside `site` and `transmitter`. Null is left out. */
export type Series = readonly [value: number | null, labels: Record<string, string>];

export interface Metric<Status> {
  help: string;
  /** Nothing where it is unknown or stale. */
  read(status: Status): number | null | undefined | readonly Series[];
}

export interface Measurement<Keys extends Shape = Shape, Status extends Shape = Shape, Work = AtWork<Status>> {
  /** The keys that it adds to a transmitter's config. */
  keys: Keys;
  /** What its keys allow, but the engineer probably did not mean. */
  warnings?(config: TransmitterConfig & ValuesOf<Keys>): Iterable<Problem>;
  /** A device of its own, polled as any meter is. Its readings get limits, history and metrics, and its loss an alarm. */
  meter?(config: Station & ValuesOf<Keys>): AddedMeter | undefined;
  /** The keys that it adds to a transmitter's status. Each is null where it does not apply, or has no result yet. */
  status: Status;
  alarms: readonly AlarmKind[];
  /** Each is `maskwatch_NAME`. */
  metrics: Record<string, Metric<ValuesOf<Status>>>;
  /** For the dashboard, the fleet and the proof. Each message stands alone. */
  rows(status: ValuesOf<Status>): Row[];
  start(context: Context<Keys>): Work;
}

/** Lets each part see the types of the measurement's own keys. */
export function defineMeasurement<Keys extends Shape, Status extends Shape, Work extends AtWork<Status>>(
  measurement: Measurement<Keys, Status, Work>,
): Measurement<Keys, Status, Work> {
  return measurement;
}
