import type { Command } from "commander";
import { EXIT } from "../errors.js";
import { readInput } from "../files.js";
import type { Mask } from "../rules/masks.js";
import type { Verdict } from "../spectrum/assessment.js";
import { MAX_FILE_BYTES, readResponse, readSpectrum } from "../spectrum/formats/index.js";
import { judge } from "../spectrum/judge.js";
import type { Response } from "../spectrum/response.js";
import { assessmentText } from "./support/assessment-text.js";
import { channelFlag, countFlag, frequencyFlag, levelFlag, maskFlag, repeatable } from "./support/flags.js";
import { toJson } from "./support/table.js";

const EXIT_CODES: Record<Verdict, number> = {
  pass: EXIT.ok,
  fail: EXIT.fail,
  inconclusive: EXIT.inconclusive,
  "no-signal": EXIT.inconclusive,
};

interface Flags {
  channel: number;
  mask: Mask;
  json?: boolean;
  rbw?: number;
  noiseFloor?: number;
  excludeChannel?: number[];
  trace?: number;
  sampleResponse?: string;
  filterResponse?: string;
}

export function define(command: Command): void {
  command
    .description("judge a saved trace against an emission mask")
    .argument("<trace>", "a trace file, or - for standard input")
    .requiredOption("--channel <n>", "the RF channel, 2 to 69", channelFlag)
    .requiredOption("--mask <mask>", "simple, stringent or full-service", maskFlag)
    .option("--json", "print the result as JSON")
    .option("--rbw <frequency>", "the resolution bandwidth, such as 30kHz", frequencyFlag)
    .option("--noise-floor <dbm>", "the level per point with the analyzer's input terminated", levelFlag)
    .option("--exclude-channel <n>", "a neighbour on the same antenna; may be repeated", repeatable(channelFlag))
    .option("--trace <n>", "take the file's Nth trace or sweep", countFlag)
    .option("--sample-response <file>", "the response of the coupler, cable or notch, to take out")
    .option("--filter-response <file>", "the mask filter's response, where the sample is taken ahead of it")
    .action(check);
}

function check(path: string, flags: Flags): void {
  const file = readSpectrum(readInput(path, MAX_FILE_BYTES), { name: path, trace: flags.trace });
  const result = judge(
    { ...file.trace, rbwHz: flags.rbw ?? file.trace.rbwHz },
    {
      channel: flags.channel,
      mask: flags.mask,
      noiseFloor: flags.noiseFloor === undefined ? undefined : { levelDb: flags.noiseFloor },
      excludeChannels: flags.excludeChannel,
      sampleResponse: responseIn(flags.sampleResponse),
      filterResponse: responseIn(flags.filterResponse),
    },
  );
  result.warnings.push(...file.warnings);
  console.log(flags.json ? toJson(result) : assessmentText(result));
  process.exitCode = EXIT_CODES[result.verdict];
}

function responseIn(path: string | undefined): Response | undefined {
  return path === undefined ? undefined : readResponse(readInput(path, MAX_FILE_BYTES), { name: path });
}
