/** Live sweeps. */
import type { Services } from "../../monitor/services.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { route, type Route } from "../shell/route.js";
import type { Stream } from "../shell/stream.js";
import { livePlot, responsesOf, timedPlot, transmitterNamed } from "./transmitters.js";
import { RecentSweeps } from "./waterfall.js";

export function spectrumRoutes(services: Pick<Services, "monitor">, stream: Stream): Route[] {
  const recent = new Map<Transmitter, RecentSweeps>();
  const recentOf = (transmitter: Transmitter): RecentSweeps => {
    const sweeps = recent.get(transmitter) ?? new RecentSweeps(transmitter.config.channel);
    recent.set(transmitter, sweeps);
    return sweeps;
  };
  services.monitor.on("sweep", (transmitter, sweep) => {
    const { id } = transmitter;
    const [{ wallMs }, responses] = [sweep.stamp, responsesOf(transmitter)];
    const row = recentOf(transmitter).add(sweep, wallMs, responses);
    stream.sweep(id, () => ({ spectrum: timedPlot(id, sweep, wallMs, responses), row: row() }));
  });
  return [
    route("GET transmitters/:transmitter/spectrum", {
      summary: "The latest sweep, as plot data",
      handle: ({ params }) => ({ spectrum: livePlot(transmitterNamed(services, params.transmitter)) }),
    }),
    route("GET transmitters/:transmitter/waterfall", {
      summary: "The recent sweeps",
      handle: ({ params }) => recentOf(transmitterNamed(services, params.transmitter)).view(),
    }),
  ];
}
