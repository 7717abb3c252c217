/** The only place where the parts are wired together. */
import { type Clock, settlesWithin, systemClock } from "../drivers/clock.js";
import { SITE } from "./alarms/types.js";
import type { Config } from "./config/schema.js";
import type { Logger } from "./log.js";
import { Annunciator } from "./monitor/annunciator.js";
import { Insight } from "./monitor/insight/insight.js";
import { Monitor } from "./monitor/monitor.js";
import { startNotify } from "./outputs/notify/dispatcher.js";
import type { DemoControls, Part, Running, Services, Stopping } from "./services.js";
import { startRecorder } from "./store/recorder.js";
import { openStore } from "./store/store.js";
import { startWeb } from "./web/server.js";

const STOP_LIMIT_MS = 1200;

export interface DaemonOptions {
  log: Logger;
  clock?: Clock;
  demo?: DemoControls;
}

export type Daemon = Services & Running;

function namesOf({ site, transmitters }: Config): Map<string, string> {
  const place = site.name ?? site.id;
  const names = Object.entries(transmitters).map(
    ([id, { callSign = id, channel }]) => [id, `${callSign} (ch ${channel}, ${place})`] as const,
  );
  return new Map([[SITE, place], ...names]);
}

export async function startDaemon(config: Config, { log, clock = systemClock, demo }: DaemonOptions): Promise<Daemon> {
  const store = openStore({ dataDir: config.dataDir, config: config.store, clock, log });
  const parts: Part[] = [];
  const stop = async (how?: Stopping): Promise<void> => {
    const stopping = parts.splice(0).map(async (part) => part.stop(how));
    await settlesWithin(clock, STOP_LIMIT_MS, Promise.allSettled(stopping));
    store.close();
  };
  try {
    const alarms = new Annunciator({
      site: config.site.id,
      names: namesOf(config),
      journal: store.journal,
      clock,
      log,
    });
    const monitor = await Monitor.create(config, alarms, clock, log);
    const insight = new Insight({ config, clock, log, store, alarms, monitor });
    parts.push(monitor, insight, alarms);
    const services: Services = { config, clock, log, store, alarms, monitor, insight, demo };

    const web = await startWeb(services);
    parts.push(web);
    const mqtt = config.mqtt && (await import("./outputs/mqtt/publisher.js"));
    const siteName = config.site.name ?? config.site.id;
    const publicUrl = config.http.publicUrl ?? web.url;
    const isProgressing = (): boolean => monitor.isProgressing();
    // Destinations come before anything that can make an event, with no await between them.
    parts.push(startNotify(config, { clock, log, store, alarms, siteName, publicUrl, isProgressing }));
    if (mqtt && config.mqtt) parts.push(mqtt.startMqtt(config.mqtt, services, publicUrl));
    parts.push(startRecorder(store, services));

    alarms.start();
    monitor.start();
    insight.start();
    log.info({ url: web.url }, `Watching ${siteName}; the dashboard is at ${web.url}`);
    return { ...services, url: web.url, isProgressing, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
