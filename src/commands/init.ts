import type { Command } from "commander";
import type { InitFlags } from "../commissioning/init.js";
import { LOCAL_CONFIG } from "../config/places.js";
import { repeatable } from "./support/flags.js";

export function define(command: Command): void {
  command
    .description("write a first config with no browser, from a few questions or from flags")
    .option("--config <file>", "the file to write", LOCAL_CONFIG)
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
    .option("--forward-input <name>", "an input box's input for forward power, such as ai1")
    .option("--forward-reads <power>", "the forward power on the front panel")
    .option("--forward-volts <volts>", "the volts at that power (default: read from the input now)")
    .option("--reflected-input <name>", "the same three, for reflected power")
    .option("--reflected-reads <power>")
    .option("--reflected-volts <volts>")
    .option("--law <law>", "how those volts follow power: linear or square")
    .option("--analyzer <kind>", "scpi, tinysa, rf-explorer or file")
    .option("--analyzer-at <where>", "its serial port, HOST:PORT or folder")
    .option("--sole-signal", "only this transmitter reaches the analyzer's sample")
    .option("--notify <type>", "who is paged: ntfy, twilio, twilio-voice, email, slack, pagerduty, snmp or webhook")
    .option("--notify-key <key=value>", "one of that notifier's keys; may be repeated", repeatable(String))
    .option("--mqtt <url>", "a broker, such as mqtt://127.0.0.1:1883")
    .addHelpText("after", "\nWith --site, --channel and --mask, it asks nothing.")
    .action(async (flags: InitFlags) => {
      const { loadConfig } = await import("../daemon/config.js");
      await (await import("../commissioning/init.js")).init(flags, loadConfig);
    });
}
