/** A site's web server: the shared shell, with the site's routes. */
import type { Part } from "../base/lifecycle.js";
import { rowsOf } from "../measurements/declared.js";
import { siteStatus } from "../monitor/status.js";
import { siteMetrics } from "../outputs/prometheus.js";
import { alarmRoutes } from "./shell/alarm-routes.js";
import { eventRoutes } from "./shell/event-routes.js";
import type { Route } from "./shell/route.js";
import { startShell } from "./shell/shell.js";
import { statusRoutes } from "./shell/status-routes.js";
import { Stream } from "./shell/stream.js";
import { checkRoutes } from "./site/check-routes.js";
import { demoRoutes } from "./site/demo-routes.js";
import { frequencyRoutes } from "./site/frequency-routes.js";
import { historyRoutes } from "./site/history-routes.js";
import { pagingRoutes } from "./site/paging-routes.js";
import { qualityRoutes } from "./site/quality-routes.js";
import { reportRoutes } from "./site/report-routes.js";
import { savedRoutes } from "./site/saved-routes.js";
import type { WebServices } from "./site/services.js";
import { spectrumRoutes } from "./site/spectrum-routes.js";

/** A new group of routes is one file in site/, and one line here. */
const SITE_ROUTES: ((services: WebServices, stream: Stream) => Route[])[] = [
  spectrumRoutes,
  qualityRoutes,
  savedRoutes,
  historyRoutes,
  frequencyRoutes,
  pagingRoutes,
  checkRoutes,
  reportRoutes,
  demoRoutes,
];

export function startWeb(services: WebServices): Promise<Part & { url: string }> {
  const { config, alarms, monitor, store, clock, log } = services;
  const status = () => {
    const site = siteStatus(services);
    for (const transmitter of site.transmitters) transmitter.rows = rowsOf(transmitter);
    return site;
  };
  const stream = new Stream({ status, record: store, clock, log });
  alarms.on("event", (event) => stream.alarm(event));
  // Scrapes that overlap share one, which bounds their memory.
  let scraping: Promise<string> | undefined;
  const routes = [
    ...statusRoutes({
      status,
      metrics: () => (scraping ??= siteMetrics(services).finally(() => (scraping = undefined))),
      isHealthy: () => monitor.isProgressing(),
    }),
    ...alarmRoutes(alarms, () => [...monitor.transmitters.keys()]),
    ...eventRoutes(store),
    stream.route,
    ...SITE_ROUTES.flatMap((group) => group(services, stream)),
  ];
  const demo = services.demo !== undefined;
  return startShell({ http: config.http, name: config.site.id, notes: store.notes, clock, log, routes, demo });
}
