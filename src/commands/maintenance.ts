import { type Command, Option } from "commander";
import { InputError } from "../base/errors.js";
import type { HoldView } from "../web/api/contract.js";
import { act, type ActionFlags, withActionFlags } from "./support/remote.js";

export function define(command: Command): void {
  withActionFlags(command)
    .description("page nobody for a transmitter, for a time")
    .argument("<transmitter>", "its name in the config")
    .option("--for <time>", "how long, such as 30min or 2h; at most 30 days")
    .addOption(new Option("--end", "end the window now").conflicts("for"))
    .action(maintenance);
}

async function maintenance(transmitter: string, flags: ActionFlags & { for?: string; end?: boolean }): Promise<void> {
  if (!flags.end && flags.for === undefined) throw new InputError("Give --for, such as --for 2h, or --end.");
  const path = ["transmitters", transmitter, "maintenance", ...(flags.end ? ["end"] : [])];
  const { maintenance: hold } = await act<{ maintenance: HoldView | null }>(flags, path, { for: flags.for });
  console.log(`${transmitter} is ${hold ? `in maintenance until ${hold.until}` : "out of maintenance"}.`);
}
