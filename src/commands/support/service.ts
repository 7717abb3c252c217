/** The life of a long-running command: start, reload on SIGHUP, report to systemd, stop on SIGTERM. */
import { systemClock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import type { Running } from "../../base/lifecycle.js";
import type { LogConfig } from "../../base/log-config.js";
import { createLog, type Logger } from "../../base/log.js";
import type { Loaded } from "../../config/load.js";
import { Supervisor } from "../../daemon/systemd.js";
import { Lifetime } from "../../recording/lifetime.js";
import type { Signals } from "./signals.js";

export interface Service<Config> {
  load(): Loaded<Config>;
  start(config: Config, log: Logger, lifetime: Lifetime): Promise<Running>;
}

export async function serve<Config extends { log: LogConfig }>(
  service: Service<Config>,
  signals: Signals,
): Promise<void> {
  let loaded = service.load();
  const log = await createLog(loaded.config.log);
  const supervisor = new Supervisor(log);
  const lifetime = new Lifetime();
  const start = ({ config, warnings }: Loaded<Config>): Promise<Running> => {
    log.level = config.log.level;
    for (const warning of warnings) log.warn(warning);
    return service.start(config, log, lifetime);
  };
  let running = await start(loaded).catch((error: unknown) => {
    lifetime.close();
    throw error;
  });

  /** Alarm state is in the store, which stays open, so a reload is a restart within the process. */
  async function reload(): Promise<void> {
    const next = service.load();
    await running.stop({ restarting: true, next: next.config });
    try {
      running = await start(next);
      loaded = next;
    } catch (error) {
      // If the old config will not start either, nothing is watching: exit, and let systemd try again.
      running = await start(loaded).catch((cause: unknown) => {
        log.error(`Cannot start again: ${messageOf(cause)}`);
        lifetime.close();
        return process.exit(1);
      });
      throw error;
    }
  }

  void supervisor.tell("READY=1", `STATUS=Running at ${running.url}`);
  const cancel = supervisor.watch(systemClock, () => running.isProgressing());
  while ((await signals.next()) === "reload") {
    await supervisor.tell("RELOADING=1");
    try {
      await reload();
      log.info("Reloaded the config");
      void supervisor.tell("READY=1", `STATUS=Running at ${running.url}`);
    } catch (error) {
      log.error(`The new config was refused, and the old one stays in force. ${messageOf(error)}`);
      void supervisor.tell("READY=1", "STATUS=Running on the old config: the new one was refused. See the log.");
    }
  }
  cancel();
  await Promise.all([supervisor.tell("STOPPING=1"), running.stop().then(() => lifetime.close())]);
  log.info("Stopped");
}
