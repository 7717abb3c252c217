import type { Command } from "commander";
import { withConfig } from "./support/config-file.js";

export function define(command: Command): void {
  withConfig(command, "the YAML config")
    .description("check a site's or a fleet's config, and list every error with its line and key")
    .option("--fleet", "check it as a fleet's, whatever its keys suggest")
    .action(validate);
}

/** A file with neither kind's own keys is a fleet's only if it could not be a site's, for want of `site.id`. */
async function looksLikeFleet(file: string): Promise<boolean> {
  const { MAX_CONFIG_BYTES, readDocument } = await import("../config/document.js");
  const { isRaw } = await import("../config/raw.js");
  const { data } = readDocument((await import("../base/files.js")).readInput(file, MAX_CONFIG_BYTES), process.env);
  if (!isRaw(data) || "transmitters" in data || "links" in data) return false;
  return "sites" in data || "fleet" in data || ("mqtt" in data && !(isRaw(data.site) && "id" in data.site));
}

async function checkSite(file: string): Promise<{ warnings: string[]; lines: string[] }> {
  const { config, warnings, gaps } = (await import("../daemon/config.js")).loadConfig(file);
  const lines = Object.entries(config.transmitters).map(([id, { channel, mask, meters, analyzer }]) => {
    const devices = [...Object.keys(meters), ...(analyzer ? ["analyzer"] : [])];
    return `  ${id}: channel ${channel}, ${mask} mask; ${devices.join(", ") || "no devices"}`;
  });
  return { warnings: [...warnings, ...gaps], lines: [`${file} is valid. Site ${config.site.id}:`, ...lines] };
}

async function checkFleet(file: string): Promise<{ warnings: string[]; lines: string[] }> {
  const { config, warnings } = (await import("../fleet/config.js")).loadFleetConfig(file);
  const heading = `${file} is valid for \`maskwatch fleet\`. On the broker at ${new URL(config.mqtt.url).host}:`;
  const sites = [...Object.keys(config.sites), ...(config.fleet.discover ? ["any site that publishes"] : [])];
  return { warnings, lines: [heading, ...sites.map((site) => `  ${site}`)] };
}

async function validate(flags: { config: string; fleet?: boolean }): Promise<void> {
  const check = (flags.fleet ?? (await looksLikeFleet(flags.config))) ? checkFleet : checkSite;
  const { warnings, lines } = await check(flags.config);
  console.log([...warnings.map((warning) => `Warning: ${warning}`), ...lines].join("\n"));
}
