import type { Command } from "commander";
import { stopSignal } from "./support/signals.js";

export function define(command: Command): void {
  command.description("watch a site").requiredOption("--config <file>", "the site's YAML config").action(run);
}

async function run(flags: { config: string }): Promise<void> {
  const stopped = stopSignal();
  const { config, warnings } = (await import("../config/load.js")).loadConfig(flags.config);
  const log = await (await import("../log.js")).createLog(config.log);
  for (const warning of warnings) log.warn(warning);
  const daemon = await (await import("../daemon.js")).startDaemon(config, { log });
  await stopped;
  await daemon.stop();
  log.info("Stopped");
}
