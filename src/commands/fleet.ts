import type { Command } from "commander";
import { withConfig } from "./support/config-file.js";
import { Signals } from "./support/signals.js";

export function define(command: Command): void {
  withConfig(command, "the fleet's YAML config")
    .description("watch many sites through their MQTT broker; SIGHUP reloads the config")
    .action(fleet);
}

async function fleet(flags: { config: string }): Promise<void> {
  const signals = new Signals();
  const { loadFleetConfig } = await import("../fleet/config.js");
  const { serve } = await import("./support/service.js");
  await serve(
    {
      load: () => loadFleetConfig(flags.config),
      start: async (config, log, lifetime) =>
        (await import("../fleet/daemon.js")).startFleet(config, { log, lifetime }),
    },
    signals,
  );
}
