import type { Command } from "commander";
import { type ActionFlags, actOnAlarm, withAlarmArguments } from "./support/remote.js";

export function define(command: Command): void {
  withAlarmArguments(command)
    .description("take an alarm off the shelf")
    .action((transmitter: string, alarm: string | undefined, flags: ActionFlags) =>
      actOnAlarm("unshelve", [transmitter, alarm], flags),
    );
}
