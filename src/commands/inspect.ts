import type { Command } from "commander";
import { readInput } from "../base/files.js";
import { formatHz, listOf } from "../base/format.js";
import { channelsIn } from "../spectrum/check-file.js";
import { MAX_FILE_BYTES, readTraceFile, type TraceFile } from "../spectrum/formats/index.js";
import { fromBase } from "../spectrum/formats/units.js";
import { table, toJson } from "../terminal/table.js";
import { type ReadFlags, readOptions, withReadFlags } from "./support/read-flags.js";

export function define(command: Command): void {
  command
    .description("show how a trace or response file is read")
    .argument("<file>", "a trace or Touchstone file, or - for standard input")
    .option("--json", "print the result as JSON");
  withReadFlags(command).action((path: string, flags: ReadFlags & { json?: boolean }) => {
    const summary = summaryOf(readTraceFile(readInput(path, MAX_FILE_BYTES), readOptions(path, flags)));
    console.log(flags.json ? toJson(summary) : summaryText(summary));
  });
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

function summaryText(file: ReturnType<typeof summaryOf>): string {
  const unstated = "not stated";
  const rows = [
    ["Format", file.format + (file.instrument ? ` (${file.instrument})` : "")],
    ["Holds", file.parameter ? `a response, ${file.parameter}` : "a spectrum"],
    ["Traces", `${file.traces}${(file.sweepsAveraged ?? 1) > 1 ? ", averaged in power" : ""}`],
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
