import type { Command } from "commander";
import { type ActionFlags, actOnAlarm, withAlarmArguments } from "./support/remote.js";

export function define(command: Command): void {
  withAlarmArguments(command)
    .description("acknowledge an alarm")
    .action((transmitter: string, alarm: string | undefined, flags: ActionFlags) =>
      actOnAlarm("ack", [transmitter, alarm], flags),
    );
}
