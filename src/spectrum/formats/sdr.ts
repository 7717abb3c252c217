/** rtl_power, hackrf_sweep and soapy_power: rows of date, time, low Hz, high Hz, step, samples and levels. */
import { type Table, TOP_ROWS } from "../../base/table.js";
import { type Contents, type Format, type RawTrace, requireWithinLimit } from "./format.js";
import { isGarbled, levelOf, Unreadable } from "./points.js";
import { SweepSum } from "./sweeps.js";

const FIRST_LEVEL = 6;
const HACKRF_HOP_HZ = 5e6;

/** One tuning of the receiver. A sweep is made of many. */
interface Hop {
  lowHz: number;
  highHz: number;
  stepHz: number;
  bins: number;
  cells: string[];
}

function hopAt(table: Table, row: number): Hop | undefined {
  const cells = table.cells(row);
  if (cells.length <= FIRST_LEVEL || !/\d:\d\d/.test(cells[1] ?? "")) return undefined;
  const [lowHz = NaN, highHz = NaN, stepHz = NaN] = cells.slice(2, 5).map((cell) => table.number(cell));
  const bins = Math.round((highHz - lowHz) / stepHz);
  return lowHz >= 0 && stepHz > 0 && bins >= 1 ? { lowHz, highHz, stepHz, bins, cells } : undefined;
}

/** Which of the three wrote a file, from its first row. */
function programOf(table: Table): string | undefined {
  for (let row = 0; row < TOP_ROWS; row++) {
    const hop = /\d:\d\d/.test(table.text(row).slice(0, 60)) ? hopAt(table, row) : undefined;
    if (!hop) continue;
    if (/:\d\d[.,]\d/.test(hop.cells[1] ?? "")) return "hackrf-sweep";
    if (hop.cells.findLastIndex(Boolean) - FIRST_LEVEL >= hop.bins) return "rtl-power";
    // Older hackrf_sweep writes whole seconds too, but never a frequency as a float, as soapy_power does.
    const isHackrf = hop.highHz - hop.lowHz === HACKRF_HOP_HZ && /^\d+$/.test(hop.cells[2] ?? "");
    return isHackrf ? "hackrf-sweep" : "soapy-power";
  }
  return undefined;
}

function read(table: Table): Contents {
  // The Nth time that a hop appears, it belongs to the Nth sweep.
  const seen = new Map<number, number>();
  const sweeps: number[][] = [];
  const unreadable = new Unreadable(table);
  let points = 0;
  for (let row = 0; row < table.length; row++) {
    const hop = hopAt(table, row);
    if (!hop && /\d:\d\d.*\d{6}/.test(table.text(row).slice(0, 200))) unreadable.add(row);
    if (!hop) continue;
    const nth = seen.get(hop.lowHz) ?? 0;
    seen.set(hop.lowHz, nth + 1);
    if (nth === 0) points += Math.min(hop.bins, hop.cells.length - FIRST_LEVEL);
    requireWithinLimit(points, table);
    (sweeps[nth] ??= []).push(row);
  }
  return {
    traces: sweeps.map((rows) => () => meanOf(table, rows, 1, unreadable)),
    mean: () => meanOf(table, sweeps.flat(), sweeps.length, unreadable),
  };
}

function meanOf(table: Table, rows: readonly number[], sweeps: number, unreadable: Unreadable): RawTrace {
  const hops = new Map<number, { stepHz: number; sum: SweepSum }>();
  let points = 0;
  for (const row of rows) {
    const hop = hopAt(table, row);
    if (!hop) continue;
    const { stepHz, sum } = hops.get(hop.lowHz) ?? { stepHz: hop.stepHz, sum: new SweepSum() };
    // A later run at another resolution, appended to the same file, is not the same measurement.
    if (stepHz !== hop.stepHz) continue;
    hops.set(hop.lowHz, { stepHz, sum });
    const cells = hop.cells.slice(FIRST_LEVEL);
    while (cells.length > hop.bins && cells.at(-1) === "") cells.pop();
    // rtl_power writes its last bin twice, and the last number of a short last row may itself be cut.
    if (cells.length > hop.bins || (cells.length < hop.bins && row === table.length - 1)) cells.pop();
    points += Math.max(0, cells.length - sum.length);
    requireWithinLimit(points, table);
    const levels = cells.map((cell) => levelOf(table, cell));
    if (levels.some((level, i) => Number.isNaN(level) && isGarbled(table, cells[i]))) unreadable.add(row);
    sum.add(levels);
  }
  const trace: RawTrace = {
    frequencies: [],
    levels: [],
    frequencyUnit: "Hz",
    unit: "dB",
    sweeps,
    notes: unreadable.notes(),
  };
  for (const [lowHz, { stepHz, sum }] of hops) {
    trace.rbwHz ??= stepHz;
    sum.meanDb().forEach((level, i) => {
      trace.frequencies.push(lowHz + i * stepHz);
      trace.levels.push(level);
    });
  }
  return trace;
}

export const sdrSweeps: Format[] = ["rtl-power", "hackrf-sweep", "soapy-power"].map((name) => ({
  name,
  matches: (table) => programOf(table) === name,
  read,
}));
