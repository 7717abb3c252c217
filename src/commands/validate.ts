import type { Command } from "commander";

export function define(command: Command): void {
  command
    .description("check a config, and list every error with its line and key")
    .requiredOption("--config <file>", "the site's YAML config")
    .action(validate);
}

async function validate(flags: { config: string }): Promise<void> {
  const { config, warnings } = (await import("../config/load.js")).loadConfig(flags.config);
  for (const warning of warnings) console.log(`Warning: ${warning}`);
  const lines = Object.entries(config.transmitters).map(([id, { channel, mask, meters, analyzer }]) => {
    const devices = [...Object.keys(meters), ...(analyzer ? ["analyzer"] : [])];
    return `  ${id}: channel ${channel}, ${mask} mask; ${devices.join(", ") || "no devices"}`;
  });
  console.log([`${flags.config} is valid. Site ${config.site.id}:`, ...lines].join("\n"));
}
