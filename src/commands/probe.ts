import type { Command } from "commander";
import { EXIT } from "../base/errors.js";
import { withConfig } from "./support/config-file.js";

export function define(command: Command): void {
  withConfig(command)
    .description("poll each device once, and show what it sent, what that means and what to fix")
    .option("--transmitter <id>", "only this transmitter's devices")
    .option("--record <file>", "save the bytes each way, without secrets, to send with a bug report")
    .action(probe);
}

async function probe(flags: { config: string; transmitter?: string; record?: string }): Promise<void> {
  const { config, warnings } = (await import("../daemon/config.js")).loadConfig(flags.config);
  const { probeSite } = await import("../commissioning/probe.js");
  for (const warning of warnings) console.log(`Warning: ${warning}\n`);
  const { record } = flags;
  const save =
    record === undefined
      ? undefined
      : (await import("../commissioning/recording.js")).recordTo(record, config, flags.config);
  try {
    process.exitCode = (await probeSite(config, flags.transmitter, console.log)) ? EXIT.ok : EXIT.fail;
  } finally {
    if (save) console.log(save());
  }
}
