/** The only place where a site's parts are wired together. */
import { SITE } from "../alarms/types.js";
import { type Clock, systemClock } from "../base/clock.js";
import { type Running, runParts } from "../base/lifecycle.js";
import type { Logger } from "../base/log.js";
import type { Config } from "../config/schema.js";
import { SITE_ALARMS } from "../measurements/declared.js";
import { Measurements } from "../measurements/measurements.js";
import { Monitor } from "../monitor/monitor.js";
import { startNotify } from "../outputs/notify/dispatcher.js";
import { Lifetime } from "../recording/lifetime.js";
import { startRecorder } from "../recording/recorder.js";
import type { DemoControls } from "../web/api/contract.js";
import { startWeb } from "../web/server.js";
import type { WebServices } from "../web/site/services.js";
import type { SiteConfig } from "./config.js";

export interface DaemonOptions {
  log: Logger;
  clock?: Clock;
  demo?: DemoControls;
  /** For a caller that reloads: the same one for each start. It then closes the store, and `stop` does not. */
  lifetime?: Lifetime;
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
  { log, clock = systemClock, demo, lifetime: shared }: DaemonOptions,
): Promise<Daemon> {
  const lifetime = shared ?? new Lifetime();
  const { store, run, openAlarms } = lifetime.open({ dataDir: config.dataDir, config: config.store, clock, log });
  return runParts(
    clock,
    () => shared ?? lifetime.close(),
    async (parts) => {
      const stored = openAlarms({ site: config.site.id, names: namesOf(config), catalogue: SITE_ALARMS });
      const { alarms } = stored;
      const monitor = await Monitor.create(config, alarms, clock, log);
      const measurements = new Measurements({ config, clock, log, store, alarms, monitor });
      parts.push(monitor, measurements, stored);
      const services = { config, clock, log, store, alarms, monitor, measurements, demo };

      const web = await startWeb(services);
      parts.push(web);
      const mqtt = config.mqtt && (await import("../outputs/mqtt/publisher.js"));
      const siteName = config.site.name ?? config.site.id;
      const publicUrl = config.http.publicUrl ?? web.url;
      const isProgressing = (): boolean => monitor.isProgressing();
      const isWell = (): boolean => isProgressing() && run.isTrusted;
      // Destinations come before anything that can make an event, with no await between them.
      parts.push(
        startNotify(config, {
          ...services,
          siteName,
          timezone: config.site.timezone,
          publicUrl,
          isProgressing: isWell,
        }),
      );
      if (mqtt && config.mqtt) parts.push(mqtt.startMqtt(config.mqtt, services, publicUrl));
      parts.push(startRecorder(store, services));

      stored.start();
      monitor.start();
      measurements.start();
      log.info({ url: web.url }, `Watching ${siteName}; the dashboard is at ${web.url}`);
      return { ...services, url: web.url, isProgressing };
    },
  );
}
