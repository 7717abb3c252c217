import type { Command } from "commander";
import { Signals } from "./support/signals.js";

export function define(command: Command): void {
  command
    .description("watch a site; SIGHUP reloads its config")
    .requiredOption("--config <file>", "the site's YAML config")
    .action(run);
}

async function run(flags: { config: string }): Promise<void> {
  const signals = new Signals();
  const { loadConfig } = await import("../config/load.js");
  const { serve } = await import("./support/service.js");
  await serve(
    {
      load: () => loadConfig(flags.config),
      start: async (config, log) => (await import("../daemon.js")).startDaemon(config, { log }),
    },
    signals,
  );
}
