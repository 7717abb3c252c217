import type { Command } from "commander";
import { openInput } from "../base/files.js";
import { formatHz, listOf } from "../base/format.js";
import { wholeOf } from "../base/source.js";
import { isCapture } from "../iq/formats/detect.js";
import { captureFacts } from "../iq/wording.js";
import { channelsIn } from "../spectrum/check-file.js";
import { MAX_FILE_BYTES, readTraceFile, type TraceFile } from "../spectrum/formats/index.js";
import { fromBase } from "../spectrum/formats/units.js";
import { qualityText } from "../terminal/quality-text.js";
import { table, toJson } from "../terminal/table.js";
import { type CaptureFlags, captureOptions, withCaptureFlags } from "./support/capture-flags.js";
import { channelFlag } from "./support/flags.js";
import { type ReadFlags, readOptions, withReadFlags } from "./support/read-flags.js";

interface Flags extends ReadFlags, CaptureFlags {
  channel?: number;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description("show how a trace, response or capture is read")
    .argument("<file>", "a trace, Touchstone file or IQ capture, or - for standard input")
    .option("--channel <n>", "the one to measure, where a capture holds several", channelFlag)
    .option("--json", "print the result as JSON");
  withCaptureFlags(withReadFlags(command)).action(inspect);
}

async function inspect(path: string, flags: Flags): Promise<void> {
  const [source, options] = [openInput(path), { ...captureOptions(path, flags), ...readOptions(path, flags) }];
  if (!isCapture(source, options)) {
    const summary = summaryOf(readTraceFile(wholeOf(source, path, MAX_FILE_BYTES), options));
    console.log(flags.json ? toJson(summary) : summaryText(summary));
    return;
  }
  const { analyzeFile } = await import("../measurements/quality/check-capture.js");
  const file = analyzeFile(source, { ...options, channel: flags.channel });
  const { capture, quality, noQuality, pilotChannels, trace } = file;
  const channels = [...new Set([...channelsIn(trace), ...pilotChannels])].sort((a, b) => a - b);
  const summary = { ...summaryOf(file), kind: "capture", unit: trace.unit, channels, capture, quality, noQuality };
  const text = (): string => `${summaryText(summary, captureFacts(capture))}\n\n${qualityText(file)}`;
  console.log(flags.json ? toJson(summary) : text());
}

function summaryOf({ format, trace, fileUnit, traces, parameter, warnings }: TraceFile) {
  const { frequencyHz, levelDb } = trace;
  const peakDb = levelDb.reduce((most, db) => (db > most ? db : most), -Infinity);
  return {
    format,
    kind: parameter ? "response" : "spectrum",
    parameter: parameter ?? null,
    instrument: trace.instrument ?? null,
    traces,
    sweepsAveraged: trace.sweeps ?? null,
    points: frequencyHz.length,
    missingPoints: levelDb.filter(Number.isNaN).length,
    startHz: frequencyHz[0] ?? NaN,
    stopHz: frequencyHz.at(-1) ?? NaN,
    peak: { hz: frequencyHz[levelDb.indexOf(peakDb)] ?? NaN, level: fileUnit ? fromBase(peakDb, fileUnit) : peakDb },
    unit: fileUnit?.name ?? null,
    rbwHz: trace.rbwHz,
    detector: trace.detector,
    channels: parameter ? [] : channelsIn(trace),
    warnings,
  };
}

function summaryText(file: ReturnType<typeof summaryOf>, held?: string[][]): string {
  const unstated = "not stated";
  const rows = [
    ["Format", file.format + (file.instrument ? ` (${file.instrument})` : "")],
    ...(held ?? [
      ["Holds", file.parameter ? `a response, ${file.parameter}` : "a spectrum"],
      ["Traces", `${file.traces}${(file.sweepsAveraged ?? 1) > 1 ? ", averaged in power" : ""}`],
    ]),
    ["Points", `${file.points}${file.missingPoints ? `, ${file.missingPoints} missing` : ""}`],
    ["Span", `${formatHz(file.startHz)} to ${formatHz(file.stopHz)}`],
    ["Peak", `${Number(file.peak.level.toPrecision(5))} at ${formatHz(file.peak.hz)}`],
    ["Unit", file.unit ?? unstated],
  ];
  if (!file.parameter) {
    rows.push(
      ["RBW", file.rbwHz === null ? unstated : formatHz(file.rbwHz)],
      ["Detector", file.detector ?? unstated],
      ["TV channels", listOf(file.channels) || "none"],
    );
  }
  return [table(rows), ...file.warnings.map((warning) => `- ${warning}`)].join("\n");
}
