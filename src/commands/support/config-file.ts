/** Where a command looks for the config when it is not told. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { LOCAL_CONFIG, SERVICE_CONFIG } from "../../config/places.js";

export const USUAL_PLACES = `${LOCAL_CONFIG}, then ${SERVICE_CONFIG}`;

export const usualConfig = (): string | undefined => [LOCAL_CONFIG, SERVICE_CONFIG].find((file) => existsSync(file));

export function configFile(given: string | undefined): string {
  const file = given ?? usualConfig();
  if (file !== undefined) return file;
  throw new InputError(
    `There is no ${LOCAL_CONFIG} here, and no ${SERVICE_CONFIG}. Make one with \`maskwatch setup\`, or name yours with --config.`,
  );
}

/** With none yet, root on a computer that has the service makes the service's. */
export function configToWrite(): string {
  const isForService = process.getuid?.() === 0 && existsSync(dirname(SERVICE_CONFIG));
  return usualConfig() ?? (isForService ? SERVICE_CONFIG : LOCAL_CONFIG);
}

/** The action's `config` flag is then always set. */
export function withConfig(command: Command, what = "the site's YAML config"): Command {
  return command
    .option("--config <file>", `${what} (default: ${USUAL_PLACES})`)
    .hook(
      "preAction",
      () => void command.setOptionValue("config", configFile(command.opts<{ config?: string }>().config)),
    );
}
