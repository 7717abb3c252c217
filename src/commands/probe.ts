import type { Command } from "commander";
import { EXIT } from "../base/errors.js";
import { withConfig } from "./support/config-file.js";

export function define(command: Command): void {
  withConfig(command)
    .description("poll each device once, and show what it sent, what that means and what to fix")
    .option("--transmitter <id>", "only this transmitter's devices")
    .action(probe);
}

async function probe(flags: { config: string; transmitter?: string }): Promise<void> {
  const { config, warnings } = (await import("../daemon/config.js")).loadConfig(flags.config);
  const { probeSite } = await import("../commissioning/probe.js");
  for (const warning of warnings) console.log(`Warning: ${warning}\n`);
  process.exitCode = (await probeSite(config, flags.transmitter, console.log)) ? EXIT.ok : EXIT.fail;
}
