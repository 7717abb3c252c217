import { isoTime } from "../../base/format.js";
import type { Services } from "../../monitor/services.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { Judged } from "../../spectrum/assessment.js";
import { plotOf, type Responses } from "../../spectrum/plot.js";
import type { TimedPlot } from "../api/contract.js";
import { noSuch } from "../shell/input.js";

export function transmitterNamed({ monitor }: Pick<Services, "monitor">, id: string): Transmitter {
  const transmitter = monitor.transmitters.get(id);
  if (!transmitter) throw noSuch("transmitter", id, monitor.transmitters.keys());
  return transmitter;
}

export const responsesOf = (transmitter?: Transmitter): Responses => transmitter?.config.analyzer?.settings ?? {};

export function timedPlot(id: string, { trace, assessment }: Judged, wallMs: number, responses: Responses): TimedPlot {
  return { transmitter: id, time: isoTime(wallMs), ...plotOf(trace, assessment, responses) };
}

export function livePlot(transmitter: Transmitter): TimedPlot | null {
  const { id, sweep } = transmitter;
  return sweep ? timedPlot(id, sweep, sweep.stamp.wallMs, responsesOf(transmitter)) : null;
}
