/** The only place where a site's parts are wired together. */
import { Annunciator } from "../alarms/annunciator.js";
import { SITE } from "../alarms/types.js";
import { type Clock, systemClock } from "../base/clock.js";
import { type Running, runParts } from "../base/lifecycle.js";
import type { Logger } from "../base/log.js";
import type { Config } from "../config/schema.js";
import { SITE_ALARMS } from "../measurements/declared.js";
import { Measurements } from "../measurements/measurements.js";
import { Monitor } from "../monitor/monitor.js";
import { startNotify } from "../outputs/notify/dispatcher.js";
import { startRecorder } from "../recording/recorder.js";
import { openStore } from "../store/store.js";
import type { DemoControls } from "../web/api/contract.js";
import { startWeb } from "../web/server.js";
import type { WebServices } from "../web/site/services.js";
import type { SiteConfig } from "./config.js";

export interface DaemonOptions {
  log: Logger;
  clock?: Clock;
  demo?: DemoControls;
}

export type Daemon = WebServices & Running & { config: SiteConfig };

function namesOf({ site, transmitters }: Config): Map<string, string> {
  const place = site.name ?? site.id;
  const names = Object.entries(transmitters).map(
    ([id, { callSign = id, channel }]) => [id, `${callSign} (ch ${channel}, ${place})`] as const,
  );
  return new Map([[SITE, place], ...names]);
}

export async function startDaemon(
  config: SiteConfig,
  { log, clock = systemClock, demo }: DaemonOptions,
): Promise<Daemon> {
  const store = openStore({ dataDir: config.dataDir, config: config.store, clock, log });
  return runParts(
    clock,
    () => store.close(),
    async (parts) => {
      const alarms = new Annunciator({
        site: config.site.id,
        names: namesOf(config),
        catalogue: SITE_ALARMS,
        journal: store.journal,
        clock,
        log,
      });
      const monitor = await Monitor.create(config, alarms, clock, log);
      const measurements = new Measurements({ config, clock, log, store, alarms, monitor });
      parts.push(monitor, measurements, alarms);
      const services = { config, clock, log, store, alarms, monitor, measurements, demo };

      const web = await startWeb(services);
      parts.push(web);
      const mqtt = config.mqtt && (await import("../outputs/mqtt/publisher.js"));
      const siteName = config.site.name ?? config.site.id;
      const publicUrl = config.http.publicUrl ?? web.url;
      const isProgressing = (): boolean => monitor.isProgressing();
      // Destinations come before anything that can make an event, with no await between them.
      parts.push(
        startNotify(config, { ...services, siteName, timezone: config.site.timezone, publicUrl, isProgressing }),
      );
      if (mqtt && config.mqtt) parts.push(mqtt.startMqtt(config.mqtt, services, publicUrl));
      parts.push(startRecorder(store, services));

      alarms.start();
      monitor.start();
      measurements.start();
      log.info({ url: web.url }, `Watching ${siteName}; the dashboard is at ${web.url}`);
      return { ...services, url: web.url, isProgressing };
    },
  );
}
