/** A fleet's web server: the shell that a site has too, with the fleet's routes. */
import { needsAttention } from "../alarms/view.js";
import type { Part } from "../base/lifecycle.js";
import * as requests from "../web/api/requests.js";
import { alarmRoutes } from "../web/shell/alarm-routes.js";
import { eventRoutes } from "../web/shell/event-routes.js";
import { noSuch } from "../web/shell/input.js";
import { route, type Route } from "../web/shell/route.js";
import { startShell } from "../web/shell/shell.js";
import { statusRoutes } from "../web/shell/status-routes.js";
import { Stream } from "../web/shell/stream.js";
import { fleetMetrics } from "./metrics.js";
import type { Fleet } from "./services.js";
import { alarmsOfFleet, alarmsOfSite, fleetStatus, forTile } from "./status.js";

/** A status of 500 sites takes tens of milliseconds to make, so in a large fleet a storm of alarms shares a few. */
const afterAlarmMs = ({ sites }: Fleet): number => Math.min(50 + sites.byId.size / 2, 400);

function fleetRoutes(fleet: Fleet): Route[] {
  const { sites, alarms, watch } = fleet;
  return [
    route("GET alarms", {
      summary: "The alarms of the fleet and of every site that are not normal",
      query: requests.alarms,
      handle({ query: { all, transmitter } }) {
        const ofSites = [...sites.byId.values()].flatMap((site) => alarmsOfSite(fleet, site, alarms.now()));
        const open = [...alarmsOfFleet(fleet), ...ofSites].filter((alarm) => all || needsAttention(alarm));
        return { alarms: open.filter((alarm) => alarm.transmitter === (transmitter ?? alarm.transmitter)) };
      },
    }),
    ...alarmRoutes(alarms, () => [...sites.byId.keys()]).filter(({ key }) => key !== "GET alarms"),
    route("POST sites/:site/forget", {
      summary: "Stop watching a retired site",
      body: requests.action,
      handle({ params, actor }) {
        const site = sites.byId.get(params.site);
        if (!site) throw noSuch("site", params.site, sites.byId.keys());
        watch.forget(site, actor);
        return { forgotten: site.id };
      },
    }),
  ];
}

export async function startFleetWeb(fleet: Fleet): Promise<Part & { url: string; hurry(): void }> {
  const { config, alarms, store, clock, log } = fleet;
  const stream = new Stream({ status: () => fleetStatus(fleet, forTile), record: store, clock, log });
  alarms.on("event", (event) => stream.alarm(event));
  const routes = [
    ...statusRoutes({
      status: () => fleetStatus(fleet),
      metrics: () => fleetMetrics(fleet),
      isHealthy: fleet.isProgressing,
    }),
    ...fleetRoutes(fleet),
    ...eventRoutes(store),
    stream.route,
  ];
  const shell = await startShell({ http: config.http, name: config.site.id, notes: store.notes, clock, log, routes });
  return { url: shell.url, stop: () => shell.stop(), hurry: () => stream.hurry(afterAlarmMs(fleet)) };
}
