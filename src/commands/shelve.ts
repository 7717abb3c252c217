import type { Command } from "commander";
import { type ActionFlags, actOnAlarm, withAlarmArguments } from "./support/remote.js";

export function define(command: Command): void {
  withAlarmArguments(command)
    .description("page nobody for an alarm, for a time")
    .requiredOption("--for <time>", "how long, such as 30min or 2h; at most 30 days")
    .action((transmitter: string, alarm: string | undefined, flags: ActionFlags & { for: string }) =>
      actOnAlarm("shelve", [transmitter, alarm], flags, { for: flags.for }),
    );
}
