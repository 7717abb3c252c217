import type { Command } from "commander";
import type { InitFlags } from "../commissioning/init.js";

export function define(command: Command): void {
  command
    .description("write a first config, from a few questions or from flags")
    .option("--config <file>", "the file to write", "maskwatch.yaml")
    .option("--force", "replace the file if it is there")
    .option("--site <id>", "a short name for the site")
    .option("--channel <n>", "the RF channel")
    .option("--mask <mask>", "simple, stringent or full-service")
    .option("--call-sign <sign>", "such as K27AB-D")
    .option("--power <watts>", "the licensed transmitter output, such as 500W")
    .option("--meter <kind>", "a profile's name, modbus or bird")
    .option("--meter-at <where>", "its serial port or HOST:PORT; for SNMP, its host")
    .option("--baud <n>", "the meter's baud rate")
    .option("--unit <n>", "its Modbus unit")
    .option("--community <text>", "its SNMP community")
    .option("--index <n>", "its slot, in a shelf of several transmitters")
    .option("--analyzer <kind>", "scpi, tinysa, rf-explorer or file")
    .option("--analyzer-at <where>", "its serial port, HOST:PORT or folder")
    .option("--mqtt <url>", "a broker, such as mqtt://127.0.0.1:1883")
    .addHelpText("after", "\nWith --site, --channel and --mask, it asks nothing.")
    .action(async (flags: InitFlags) => {
      const { loadConfig } = await import("../daemon/config.js");
      await (await import("../commissioning/init.js")).init(flags, loadConfig);
    });
}
