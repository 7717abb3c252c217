/** The flags that say how to read a trace file, for every command that takes one. */
import type { Command } from "commander";
import type { Detector } from "../../../drivers/contract.js";
import type { DecimalMark } from "../../base/quantities.js";
import type { ReadOptions } from "../../spectrum/formats/index.js";
import { detectorNamed } from "../../spectrum/formats/settings.js";
import { hzPer, levelUnit } from "../../spectrum/formats/units.js";
import { countFlag, flag, frequencyFlag } from "./flags.js";

export interface ReadFlags {
  trace?: number;
  rbw?: number;
  unit?: string;
  detector?: Detector;
  frequencyUnit?: string;
  decimal?: DecimalMark;
  columns?: [number, number];
}

const MARKS = new Map<string, DecimalMark>([
  ["point", "point"],
  ["dot", "point"],
  [".", "point"],
  ["comma", "comma"],
  [",", "comma"],
]);

function parseColumns(text: string): [number, number] | undefined {
  const [, frequency, level] = /^\s*([1-9]\d*)\s*[,: ]\s*([1-9]\d*)\s*$/.exec(text) ?? [];
  return frequency === level ? undefined : [Number(frequency), Number(level)];
}

export function withReadFlags(command: Command): Command {
  const unit = flag((text) => levelUnit(text)?.name, "a unit such as dBm, dBmV, dBuV, mW or dB");
  const detector = flag(detectorNamed, "rms, average, sample, peak, max-hold, negative-peak or normal");
  const frequencyUnit = flag((text) => (hzPer(text) ? text : undefined), "Hz, kHz, MHz or GHz");
  const decimal = flag((text) => MARKS.get(text.toLowerCase()), "point or comma");
  const columns = flag(parseColumns, "two different column numbers, such as 1,3");
  return command
    .option("--trace <n>", "take the file's Nth trace or sweep", countFlag)
    .option("--rbw <frequency>", "the resolution bandwidth, such as 30kHz", frequencyFlag)
    .option("--unit <unit>", "the unit of the file's levels, such as dBm, dBuV, mW or dB", unit)
    .option("--detector <name>", "the detector that was used, such as rms, sample or peak", detector)
    .option("--frequency-unit <unit>", "the unit of the file's frequencies: Hz, kHz, MHz or GHz", frequencyUnit)
    .option("--decimal <mark>", "the file's decimal mark: point or comma", decimal)
    .option("--columns <frequency,level>", "the numbers of the two columns to read, such as 1,3", columns);
}

export function readOptions(path: string, flags: ReadFlags): ReadOptions {
  const { trace, rbw, unit, detector, frequencyUnit, decimal, columns } = flags;
  return {
    name: path === "-" ? "Standard input" : path,
    trace,
    rbwHz: rbw,
    unit,
    detector,
    frequencyUnit,
    decimal,
    columns,
  };
}
