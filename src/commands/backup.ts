import type { Command } from "commander";
import { configFile, USUAL_PLACES } from "./support/config-file.js";

export function define(command: Command): void {
  command
    .description("copy the record to one file, while the daemon runs or not")
    .argument("<file>", "the copy, which must not exist yet; or a folder, for a dated name in it")
    .option("--config <file>", `the site's YAML config (default: ${USUAL_PLACES})`)
    .option("--data-dir <folder>", "the record's folder, in place of --config")
    .action(run);
}

async function run(target: string, flags: { config?: string; dataDir?: string }): Promise<void> {
  const dataDir =
    flags.dataDir ?? (await import("../daemon/config.js")).loadConfig(configFile(flags.config)).config.dataDir;
  const { path, events, noiseFloors, bytes } = await (
    await import("../store/backup.js")
  ).backUp(dataDir, target, Date.now());
  const counted = (count: number, noun: string): string => `, ${count} ${noun}${count === 1 ? "" : "s"}`;
  const held = counted(events, "event") + (noiseFloors ? counted(noiseFloors, "noise floor") : "");
  console.log(`Wrote and checked ${path}: ${(bytes / 1e6).toFixed(1)} MB${held}.`);
}
