/** Wires a fleet together from the parts that a site has too: the store, alarms, notifiers and web shell. */
import { repeat, systemClock } from "../base/clock.js";
import { type Running, runParts } from "../base/lifecycle.js";
import type { Services } from "../monitor/services.js";
import { startNotify } from "../outputs/notify/dispatcher.js";
import { reportHealth } from "../recording/health.js";
import { Lifetime } from "../recording/lifetime.js";
import { FLEET_ALARMS, SITE_LOST } from "./alarms.js";
import type { FleetConfig } from "./config.js";
import type { Fleet } from "./services.js";
import { Sites } from "./sites.js";
import { Subscriber } from "./subscriber.js";
import { Watch } from "./watch.js";
import { startFleetWeb } from "./web.js";

const TICK_MS = 500;
const STUCK_AFTER_MS = 30_000;

export interface FleetOptions extends Pick<Services, "log">, Partial<Pick<Services, "clock">> {
  /** As for a site. */
  lifetime?: Lifetime;
}

export async function startFleet(
  config: FleetConfig,
  { log, clock = systemClock, lifetime: shared }: FleetOptions,
): Promise<Fleet & Running> {
  const lifetime = shared ?? new Lifetime();
  const { store, run, openAlarms } = lifetime.open({ dataDir: config.dataDir, config: config.store, clock, log });
  return runParts(
    clock,
    () => shared ?? lifetime.close(),
    async (parts) => {
      const sites = new Sites(config, store.notes, clock, log);
      // Before the alarms are read, which would take a site that is not known for one that has gone.
      const cancelRead = store.notes.onRead?.(() => sites.load());
      const stored = openAlarms({ site: config.site.id, names: sites.names, catalogue: FLEET_ALARMS });
      const { alarms } = stored;
      parts.push(stored, { stop: () => cancelRead?.() });
      const subscriber = new Subscriber({
        config: config.mqtt,
        clock,
        log,
        onConnect: () => sites.byId.forEach((site) => site.missedMessages()),
        onMessage: (topic, payload, retained) => sites.receive(topic, payload, retained) && web.hurry(),
      });
      const watch = new Watch(config, sites, subscriber, alarms);
      let checkedMs = clock.monoMs();
      const isProgressing = (): boolean => clock.monoMs() - checkedMs < STUCK_AFTER_MS;
      const fleet: Fleet = { config, clock, log, store, alarms, sites, subscriber, watch, isProgressing };

      const web = await startFleetWeb(fleet);
      parts.push(web);
      const siteName = config.site.name ?? config.site.id;
      const publicUrl = config.http.publicUrl ?? web.url;
      const isWell = (): boolean => isProgressing() && run.isTrusted;
      const { timezone } = config.site;
      parts.push(startNotify(config, { ...fleet, siteName, timezone, publicUrl, isProgressing: isWell }));

      // When a lost site was last heard must outlive a crash.
      alarms.on("event", ({ alarm, type }) => alarm === SITE_LOST.name && type === "raised" && sites.markUnsaved());
      stored.start();
      subscriber.connection.start();
      const cancel = repeat(clock, TICK_MS, () => {
        watch.check();
        subscriber.probe();
        sites.saveIfChanged();
        reportHealth(store, fleet);
        checkedMs = clock.monoMs();
      });
      parts.push({
        stop() {
          cancel();
          sites.save();
          return subscriber.connection.stop();
        },
      });
      log.info(
        { url: web.url },
        `Watching the fleet on ${subscriber.connection.address}; the dashboard is at ${web.url}`,
      );
      return { ...fleet, url: web.url };
    },
  );
}
