/** From a saved file to a verdict. Pure: `check` and the dashboard's upload both call this. */
import type { Trace } from "../../drivers/contract.js";
import { InputError } from "../base/errors.js";
import { formatHz, listOf } from "../base/format.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Assessment, JudgeOptions } from "./assessment.js";
import { likelyCause } from "./cause.js";
import { amended } from "./caveats.js";
import { PowerCurve } from "./curve.js";
import { type ReadOptions, readSpectrum, type TraceFile } from "./formats/index.js";
import { judge } from "./judge.js";
import { findStations } from "./stations.js";
import { withUncertainty } from "./uncertainty.js";

export interface CheckOptions extends ReadOptions, Omit<JudgeOptions, "channel"> {
  /** Without it, the one TV channel that the trace holds. */
  channel?: number;
}

export interface CheckedFile {
  format: string;
  trace: Trace;
  /** Its warnings include the file's. */
  assessment: Assessment;
  /** What reading the file gave rise to. */
  warnings: string[];
  channel: number;
  /** The channel was taken from the trace. */
  channelChosen: boolean;
}

/** No channel was given, and the trace holds none or several. */
export class ChannelNeeded extends InputError {
  constructor(
    message: string,
    readonly candidates: readonly number[],
  ) {
    super(message);
  }
}

export function checkFile(bytes: Uint8Array, options: CheckOptions): CheckedFile {
  return checkTrace(readSpectrum(bytes, options), options);
}

export function checkTrace({ format, trace, warnings, cutShort }: TraceFile, options: CheckOptions): CheckedFile {
  const channel = options.channel ?? onlyChannel(trace, options);
  const channelChosen = options.channel === undefined;
  const judged = withUncertainty(trace, judge(trace, { ...options, channel }), options);
  const others = warnings.filter((message) => message !== cutShort);
  const assessment = amended(judged, {
    // What was lost may have held a violation.
    verdict: cutShort && judged.verdict === "pass" ? "inconclusive" : judged.verdict,
    reasons: cutShort ? [...judged.reasons, { code: "cut-short", message: cutShort }] : judged.reasons,
    caveats: [...judged.caveats, ...others.map((message) => ({ code: "file" as const, message }))],
  });
  const cause = likelyCause(trace, assessment, options);
  return { format, trace, assessment: { ...assessment, cause }, warnings, channel, channelChosen };
}

/** The channels that lie whole in a trace and hold a TV signal. */
export function channelsIn(trace: Trace): number[] {
  const shown = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  const { stations } = findStations({
    shown,
    shape: shown,
    floor: shown.quietest(MASK_BANDWIDTH_HZ),
    stepHz: shown.usualStepHz(),
    rbwHz: trace.rbwHz ?? undefined,
  });
  return stations.filter((station) => station.whole).map((station) => station.channel);
}

function onlyChannel(trace: Trace, options: CheckOptions): number {
  const candidates = channelsIn(trace).filter((channel) => !options.excludeChannels?.includes(channel));
  const [channel] = candidates;
  if (channel !== undefined && candidates.length === 1) return channel;
  const span = `${formatHz(trace.frequencyHz[0] ?? NaN)} to ${formatHz(trace.frequencyHz.at(-1) ?? NaN)}`;
  const found = candidates.length
    ? `TV signals on channels ${listOf(candidates)}`
    : `no whole TV signal (it runs from ${span})`;
  throw new ChannelNeeded(`${options.name} holds ${found}. Name the channel to judge with --channel.`, candidates);
}
