import type { Command } from "commander";
import { act, type ActionFlags, printable, withActionFlags } from "./support/remote.js";

export function define(command: Command): void {
  withActionFlags(command)
    .description("tell a running fleet to stop watching a retired site")
    .argument("<site>", "its id")
    .action(forget);
}

async function forget(site: string, flags: ActionFlags): Promise<void> {
  await act(flags, ["sites", site, "forget"]);
  console.log(printable(`${site} is forgotten. It will be watched again if it publishes.`));
}
