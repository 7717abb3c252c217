/** The flags that say how to read a capture. */
import type { Command } from "commander";
import { parseSampleRate } from "../../../drivers/capture/amounts.js";
import { type Datatype, DATATYPE_HINT, parseDatatype } from "../../../drivers/capture/datatypes.js";
import { openBeside } from "../../base/files.js";
import { parseHz } from "../../base/quantities.js";
import { parseVelocityFactor, VELOCITY_HINT } from "../../iq/figures.js";
import type { InputOptions } from "../../measurements/quality/checked.js";
import { flag } from "./flags.js";

export interface CaptureFlags {
  sampleRate?: number;
  center?: number;
  datatype?: Datatype;
  velocityFactor?: number;
}

export function withCaptureFlags(command: Command): Command {
  const rate = flag(parseSampleRate, "a rate such as 8MHz or 8MS/s", (hz) => hz > 0);
  const centre = flag(parseHz, "a frequency such as 551MHz", (hz) => hz > 0);
  const velocity = flag(parseVelocityFactor, VELOCITY_HINT);
  return command
    .option("--sample-rate <rate>", "a capture's sample rate, such as 8MHz", rate)
    .option("--center <frequency>", "a capture's centre frequency, such as 551MHz", centre)
    .option(
      "--datatype <type>",
      "a capture's samples: ci8, cu8, ci16_le, cf32_le and so on",
      flag(parseDatatype, DATATYPE_HINT),
    )
    .option("--velocity-factor <share>", "the line's, for an echo's distance (default: 0.88)", velocity);
}

export function captureOptions(path: string, flags: CaptureFlags): Partial<InputOptions> {
  const { sampleRate: sampleRateHz, center: centreHz, datatype, velocityFactor } = flags;
  const beside = path === "-" ? undefined : (name: string) => openBeside(path, name);
  return { sampleRateHz, centreHz, datatype, velocityFactor, beside };
}
