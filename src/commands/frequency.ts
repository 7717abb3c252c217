import type { Command } from "commander";
import type { Api } from "../web/api/contract.js";
import { act, type ActionFlags, withActionFlags } from "./support/remote.js";

type Reply = Api["POST transmitters/:transmitter/frequency"]["reply"];

export function define(command: Command): void {
  withActionFlags(command)
    .description("enter a frequency measurement, for 47 CFR 74.762")
    .argument("<transmitter>", "its name in the config")
    .option("--date <day>", "when it was made, such as 2026-03-31 (default: today at the site)")
    .option("--error <frequency>", "the error found, such as -120Hz")
    .action(enter);
}

async function enter(transmitter: string, flags: ActionFlags & { date?: string; error?: string }): Promise<void> {
  const { date, error } = flags;
  const { frequency } = await act<Reply>(flags, ["transmitters", transmitter, "frequency"], { date, error });
  const next = frequency.daysLeft < 0 ? "is overdue: it was due by" : "is due by";
  console.log(
    `Entered. ${transmitter} was last measured on ${frequency.last?.day ?? "no day"}; the next ${next} ${frequency.dueBy}.`,
  );
}
