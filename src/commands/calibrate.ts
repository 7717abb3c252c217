import type { Command } from "commander";
import type { CalibrateFlags } from "../commissioning/calibrate.js";
import { withConfig } from "./support/config-file.js";

export function define(command: Command): void {
  withConfig(command)
    .description("measure the analyzer's noise floor, with its input terminated")
    .option("--transmitter <id>", "only this transmitter's analyzer")
    .option("-y, --yes", "the input is terminated already: ask nothing")
    .option("--write", "write what it advises into the config, without asking")
    .action(async (flags: CalibrateFlags) => {
      const { loadConfig } = await import("../daemon/config.js");
      await (await import("../commissioning/calibrate.js")).calibrate(flags, loadConfig);
    });
}
