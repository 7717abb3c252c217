import type { Command } from "commander";
import { withConfig } from "./support/config-file.js";
import { Signals } from "./support/signals.js";
import { watchSite } from "./support/site.js";

export function define(command: Command): void {
  withConfig(command)
    .description("watch a site; SIGHUP reloads its config")
    .action((flags: { config: string }) => watchSite(flags.config, new Signals()));
}
