/** From a trace as a file has it to one fit to judge: in Hz and decibels, rising, with no placeholders. */
import type { Trace } from "../../../drivers/contract.js";
import { fromDb, toDb } from "../../base/decibels.js";
import { InputError } from "../../base/errors.js";
import { formatHz } from "../../base/format.js";
import { excerpt } from "../../base/text.js";
import type { RawTrace, ReadOptions } from "./format.js";
import { type FileUnit, guessFrequencyUnit, hzPer, levelUnit, toBase } from "./units.js";

const HIGHEST_HZ = 200e9;
/** What some programs write for "no reading". A response can really be this low. */
const PLACEHOLDER_DB = -200;
const HIGHEST_DB = 300;

export function tidy(raw: RawTrace, options: ReadOptions, warnings: string[]): { trace: Trace; unit?: FileUnit } {
  const { name } = options;
  const unit = levelUnit(options.unit ?? raw.unit);
  if (!unit && raw.unit && !/^\d+$/.test(raw.unit) && !hzPer(raw.unit)) {
    throw new InputError(
      `${name} gives its levels in "${excerpt(raw.unit)}". Save it in dBm, or name the unit with --unit.`,
    );
  }
  if (!unit && looksLinear(raw.levels)) {
    throw new InputError(
      `${name} names no unit, and its levels look linear. Give the unit, such as --unit mW, or --unit dB.`,
    );
  }
  const levelDb = new Float64Array(raw.levels);
  for (let i = 0; i < levelDb.length; i++) {
    const db = unit ? toBase(levelDb[i] as number, unit) : (levelDb[i] as number);
    levelDb[i] = Math.abs(db) < HIGHEST_DB && (db !== PLACEHOLDER_DB || raw.parameter) ? db : NaN;
  }
  const points = inOrder(inHz(raw, options, warnings), levelDb, raw.sweeps !== undefined, name);
  if (points.levelDb.every(Number.isNaN)) {
    throw new InputError(`${name} holds no levels in this trace, only blanks. Choose another with --trace.`);
  }
  if (points.levelDb.length < 2) throw new InputError(`${name} holds only one point. Save the whole trace.`);
  const positive = (value = NaN): number | undefined => (value > 0 && value < HIGHEST_HZ ? value : undefined);
  const trace: Trace = {
    ...points,
    unit: unit?.base ?? null,
    rbwHz: options.rbwHz ?? positive(raw.rbwHz) ?? null,
    noiseBandwidthHz: options.rbwHz === undefined ? positive(raw.noiseBandwidthHz) : undefined,
    detector: options.detector ?? raw.detector ?? null,
    attenuationDb: raw.attenuationDb,
    instrument: raw.instrument,
    sweeps: raw.sweeps,
  };
  return { trace, unit };
}

/** Powers are all positive, and either tiny or spread over many decades. Decibels are neither. */
function looksLinear(levels: readonly number[]): boolean {
  if (levels.some((level) => level < 0)) return false;
  const highest = levels.reduce((most, level) => (level > most ? level : most), 0);
  return (
    highest > 0 &&
    (highest < 0.1 || levels.filter((level) => level > 0 && level < highest / 1000).length > levels.length / 4)
  );
}

function inHz({ frequencies, frequencyUnit }: RawTrace, options: ReadOptions, warnings: string[]): Float64Array {
  const hz = new Float64Array(frequencies);
  let [lowest, highest] = [Infinity, -Infinity];
  for (const value of hz) {
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  let unit = options.frequencyUnit ?? frequencyUnit;
  if (/^[mun]?s(ec(onds)?)?$/i.test(unit ?? "")) {
    throw new InputError(
      `${options.name} is a trace against time (zero span). Sweep across the channel and save that.`,
    );
  }
  if (!hzPer(unit)) {
    const guess = guessFrequencyUnit(lowest, highest);
    unit = guess.name;
    if (!guess.sure)
      warnings.push(`The file names no frequency unit; ${unit} was assumed. If that is wrong, give --frequency-unit.`);
  }
  const factor = hzPer(unit) ?? 1;
  if (!(highest * factor < HIGHEST_HZ && lowest * factor > -highest * factor)) {
    throw new InputError(
      `${options.name} reads as running from ${formatHz(lowest * factor)} to ${formatHz(highest * factor)}, which cannot be ` +
        "right. Give --frequency-unit, --decimal or --columns.",
    );
  }
  // Rounding undoes the binary error in 557.01 × 1e6.
  return factor === 1 ? hz : hz.map((value) => Math.round(value * factor * 1e3) / 1e3);
}

/** Rising, with the levels at a repeated frequency averaged in power. */
function inOrder(
  hz: Float64Array,
  db: Float64Array,
  overlaps: boolean,
  name: string,
): Pick<Trace, "frequencyHz" | "levelDb"> {
  let [rising, clashes] = [true, 0];
  for (let i = 1; i < hz.length; i++) {
    if ((hz[i] as number) <= (hz[i - 1] as number)) rising = false;
    if (hz[i] === hz[i - 1] && db[i] !== db[i - 1]) clashes++;
  }
  if (rising) return { frequencyHz: hz, levelDb: db };
  if (clashes > 0.75 * hz.length && !overlaps) {
    throw new InputError(
      `${name} gives most of its points the same frequency as their neighbours. A spreadsheet may have rounded them: ` +
        "use the instrument's own file, or name the right columns with --columns.",
    );
  }
  const order = Array.from(hz.keys()).sort((a, b) => (hz[a] as number) - (hz[b] as number));
  const [frequencies, levels]: [number[], number[]] = [[], []];
  let group: number[] = [];
  order.forEach((i, k) => {
    if (!Number.isNaN(db[i])) group.push(db[i] as number);
    if (hz[order[k + 1] ?? -1] === hz[i]) return;
    const same = group.every((level) => level === group[0]);
    frequencies.push(hz[i] as number);
    levels.push(same ? (group[0] ?? NaN) : toDb(group.reduce((sum, level) => sum + fromDb(level), 0) / group.length));
    group = [];
  });
  return { frequencyHz: new Float64Array(frequencies), levelDb: new Float64Array(levels) };
}
