import { type Command, Option } from "commander";
import { EXIT, InputError } from "../base/errors.js";
import { openInput, readInput, writeOutput } from "../base/files.js";
import { checkInput } from "../measurements/quality/check-input.js";
import type { CheckedInput, InputOptions } from "../measurements/quality/checked.js";
import type { SecondFile } from "../report/file-proof.js";
import type { Mask } from "../rules/masks.js";
import { ChannelNeeded } from "../spectrum/check-file.js";
import { MAX_FILE_BYTES, readResponse } from "../spectrum/formats/index.js";
import { MODEL_NAMES, type ModelName } from "../spectrum/instruments.js";
import { measuredMarginDb } from "../spectrum/reasons.js";
import type { Response } from "../spectrum/response.js";
import { joinFiles } from "../spectrum/two-samples/files.js";
import { assessmentText } from "../terminal/assessment-text.js";
import { qualityText } from "../terminal/quality-text.js";
import { toJson } from "../terminal/table.js";
import { type CaptureFlags, captureOptions, withCaptureFlags } from "./support/capture-flags.js";
import { channelFlag, levelFlag, maskFlag, phaseNoiseFlag, repeatable } from "./support/flags.js";
import { type ReadFlags, readOptions, withReadFlags } from "./support/read-flags.js";
import { EXIT_CODES, proofFileFlag } from "./support/verdicts.js";

/** Of several files, the one that comes first here gives the exit code. */
const GRAVEST_FIRST = [EXIT.fail, EXIT.badInput, EXIT.inconclusive, EXIT.ok];

interface Flags extends ReadFlags, CaptureFlags {
  channel?: number;
  mask: Mask;
  json?: boolean;
  noiseFloor?: number;
  excludeChannel?: number[];
  sampleResponse?: string;
  filterResponse?: string;
  beforeFilter?: string;
  soleSignal?: boolean;
  analyzer?: ModelName;
  phaseNoise?: number;
  report?: string;
  callSign?: string;
  site?: string;
}

export function define(command: Command): void {
  command
    .description("judge saved traces or IQ captures against an emission mask")
    .argument("<trace...>", "trace files or captures, or - for standard input")
    .option("--channel <n>", "the RF channel, 2 to 69 (default: the one TV channel in the trace)", channelFlag)
    .requiredOption("--mask <mask>", "simple, stringent or full-service", maskFlag)
    .option("--json", "print the result as JSON")
    .option("--noise-floor <level>", "the level per point with the analyzer's input terminated", levelFlag)
    .option("--exclude-channel <n>", "a neighbour on the same antenna; may be repeated", repeatable(channelFlag))
    .option("--sole-signal", "only this transmitter reaches the sample, so another TV signal in it is its fault")
    .addOption(
      new Option("--analyzer <model>", "what took the trace, where the file does not say").choices(MODEL_NAMES),
    )
    .option("--phase-noise <level>", "the analyzer's phase noise at 1 MHz in dBc/Hz, such as -115", phaseNoiseFlag)
    .option("--sample-response <file>", "the response of the coupler, cable or notch, to take out")
    .option("--filter-response <file>", "the mask filter's response, where a sample is taken ahead of it")
    .option("--before-filter <trace>", "a second trace, from ahead of the mask filter; needs --filter-response")
    .option("--report <file.html>", "also write a proof of performance, to print and sign", proofFileFlag)
    .option("--call-sign <text>", "the station, for the proof")
    .option("--site <text>", "the transmitter's site, for the proof");
  withCaptureFlags(withReadFlags(command)).action(check);
}

async function check(paths: [string, ...string[]], flags: Flags): Promise<void> {
  const { report, callSign, site, beforeFilter } = flags;
  if (report && paths.length > 1) throw new InputError("A proof is of one trace. Give --report one file at a time.");
  if (beforeFilter !== undefined && (paths.length > 1 || flags.filterResponse === undefined)) {
    throw new InputError(
      "--before-filter goes with one trace from after the filter, and the filter's --filter-response.",
    );
  }
  if ([...paths, beforeFilter, flags.sampleResponse, flags.filterResponse].filter((path) => path === "-").length > 1) {
    throw new InputError("Standard input can be read only once. Give - for one file, and paths for the rest.");
  }
  const options = {
    channel: flags.channel,
    mask: flags.mask,
    noiseFloor: flags.noiseFloor === undefined ? undefined : { levelDb: flags.noiseFloor },
    excludeChannels: flags.excludeChannel,
    soleSignal: flags.soleSignal,
    instrument: { model: flags.analyzer, phaseNoiseDbcPerHz: flags.phaseNoise },
    sampleResponse: responseIn(flags.sampleResponse),
    filterResponse: responseIn(flags.filterResponse),
  };
  const optionsFor = (path: string): InputOptions => ({
    ...captureOptions(path, flags),
    ...readOptions(path, flags),
    ...options,
  });
  if (paths.length > 1) {
    await checkSeveral(paths, (path) => checkInput(openInput(path), optionsFor(path)), flags);
    return;
  }
  const asked = { ...optionsFor(paths[0]), ...(beforeFilter !== undefined && { filterResponse: undefined }) };
  const direct = await checkInput(openInput(paths[0]), asked);
  const second =
    beforeFilter === undefined ? undefined : await checkSecond(beforeFilter, optionsFor(beforeFilter), direct);
  const checked = second ? joinFiles([direct, asked], [second.checked, second.options]) : direct;
  console.log(flags.json ? toJson(jsonOf(checked)) : textOf(checked));
  process.exitCode = EXIT_CODES[checked.assessment.verdict];
  if (!report) return;
  const { fileProof } = await import("../report/file-proof.js");
  writeOutput(report, fileProof(checked.bytes, asked, checked, { callSign, site, madeMs: Date.now() }, second));
  console.error(`Wrote ${report}.`);
}

/** The floor, the sample's response and the choice of a file's trace were given for the first file. */
async function checkSecond(path: string, given: InputOptions, { channel }: CheckedInput): Promise<SecondFile> {
  const options = { ...given, channel, noiseFloor: undefined, sampleResponse: undefined, trace: undefined };
  return { checked: await checkInput(openInput(path), options), options };
}

/** A file that cannot be read does not stop the rest. */
async function checkSeveral(
  paths: readonly string[],
  checkPath: (path: string) => Promise<CheckedInput>,
  flags: Flags,
): Promise<void> {
  const results: object[] = [];
  const codes = new Set<number>();
  const tally = new Map<string, number>();
  for (const file of paths) {
    let outcome = "not judged";
    try {
      const checked = await checkPath(file);
      outcome = checked.assessment.verdict;
      codes.add(EXIT_CODES[checked.assessment.verdict]);
      if (flags.json) results.push({ file, ...jsonOf(checked) });
      else console.log(`== ${file}\n${textOf(checked)}\n`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      codes.add(EXIT.badInput);
      results.push({
        file,
        error: error.message,
        candidates: error instanceof ChannelNeeded ? error.candidates : undefined,
      });
      console.error(error.message.includes(file) ? error.message : `${file}: ${error.message}`);
    }
    tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
  }
  const counts = [...tally].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  console.log(flags.json ? toJson(results) : `${paths.length} files: ${counts}`);
  process.exitCode = GRAVEST_FIRST.find((code) => codes.has(code));
}

function jsonOf({ assessment, format, trace, channelChosen, iq }: CheckedInput): object {
  return {
    ...assessment,
    measuredMarginDb: measuredMarginDb(assessment),
    channelChosen,
    format,
    unit: trace.unit,
    rbwHz: trace.rbwHz,
    detector: trace.detector,
    ...iq,
    curves: undefined,
  };
}

function textOf({ assessment, channel, channelChosen, iq }: CheckedInput): string {
  const chosen = `Channel ${channel} was taken from the trace. Check that it is the licensed one, or give --channel.`;
  const shown = { ...assessment, warnings: [...assessment.warnings, ...(channelChosen ? [chosen] : [])] };
  return iq ? `${assessmentText(shown, "a capture is not calibrated")}\n\n${qualityText(iq)}` : assessmentText(shown);
}

function responseIn(path: string | undefined): Response | undefined {
  return path === undefined ? undefined : readResponse(readInput(path, MAX_FILE_BYTES), readOptions(path, {}));
}
