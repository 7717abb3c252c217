import type { Command } from "commander";
import { serialPorts } from "../../drivers/links/serial-ports.js";
import { portsText } from "../terminal/ports-text.js";
import { toJson } from "../terminal/table.js";

export function define(command: Command): void {
  command
    .description("list serial ports by the names that survive a restart")
    .option("--json", "print the list as JSON")
    .action(async (flags: { json?: boolean }) => {
      const ports = await serialPorts();
      console.log(flags.json ? toJson(ports) : portsText(ports));
    });
}
