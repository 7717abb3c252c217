/** Any table of frequency and level: tinySA, RF Explorer's single sweep, Wireless Workbench, a spreadsheet. */
import type { Table } from "../../base/table.js";
import {
  type Contents,
  type Format,
  type RawTrace,
  type ReadOptions,
  requireFewBlocks,
  requireWithinLimit,
} from "./format.js";
import { isOrdered, layoutOf } from "./layout.js";
import { mended } from "./mend.js";
import { type Columns, readPoints, valueOf } from "./points.js";
import { holdNamed, Settings } from "./settings.js";
import { hzPer, levelUnit, unitIn } from "./units.js";

/** A block this much smaller than the largest is a table of markers or limits. */
const SMALL_BLOCK = 1 / 8;

/** Rows of data with no text between them, or none that breaks their order. */
interface Block {
  from: number;
  to: number;
  count: number;
  first: number;
  last: number;
  /** The rows at which the first frequency comes round again. */
  restarts: number[];
}

export const plain: Format = { name: "plain", matches: () => true, read: readPlain };

export function readPlain(given: Table, options: ReadOptions): Contents {
  const table = mended(given, options);
  const { headings, traces } = layoutOf(table, options);
  const [firstColumns] = traces;
  if (!firstColumns) return { traces: [] };
  const blocks = blocksOf(table, firstColumns);
  const read = ({ from, to }: Block, columns: Columns): RawTrace => {
    const heading = headings[columns.level] ?? "";
    const header = new Settings(table, from);
    const settings = header.usual();
    const stated = header.text(/^s-parameter$/, traces.indexOf(columns)) ?? "";
    const trace: RawTrace = {
      ...settings,
      frequencyUnit: unitIn(headings[columns.frequency] ?? "", hzPer) ?? settings.frequencyUnit,
      unit: unitIn(heading, levelUnit) ?? settings.unit,
      detector: holdNamed(heading) ?? (/peak/.test(heading) ? "peak" : settings.detector),
      parameter: parameterIn(heading) ?? parameterIn(stated.toLowerCase()),
      ...readPoints(table, from, to, columns),
    };
    // A loss is written as a positive number of decibels.
    if (
      /loss|attenuation/.test(heading) &&
      trace.levels.filter((level) => level > 0).length > trace.levels.length / 2
    ) {
      trace.levels = trace.levels.map((level) => -level);
    }
    return trace;
  };
  const transmission = traces.filter(({ level }) => parameterIn(headings[level] ?? "") === "S21");
  const wanted = transmission.length ? transmission : traces;
  const [block] = blocks;
  const sweeps = block && blocks.length === 1 && wanted.length === 1 ? sweepsOf(block) : [];
  const readAll = (parts: Block[]): Contents["traces"] =>
    parts.flatMap((part) => wanted.map((columns) => () => read(part, columns)));
  if (!block || sweeps.length < 2) return { traces: readAll(blocks) };
  return {
    traces: readAll(sweeps),
    mean: () => ({ ...read(block, wanted[0] ?? firstColumns), sweeps: sweeps.length }),
  };
}

function parameterIn(heading: string): string | undefined {
  if (/return loss|swr/.test(heading)) return "S11";
  return (
    /(?<![a-z\d])s[12][12](?!\d)/.exec(heading)?.[0].toUpperCase() ??
    (/loss|attenuation/.test(heading) ? "S21" : undefined)
  );
}

function blocksOf(table: Table, { frequency }: Columns): Block[] {
  const runs: Block[] = [];
  for (let row = 0; row < table.length; row++) {
    const value = valueOf(table, table.cells(row)[frequency]);
    if (value === undefined) continue;
    const run = runs.at(-1);
    if (run?.to !== row) {
      runs.push({ from: row, to: row + 1, count: 1, first: value, last: value, restarts: [] });
      requireFewBlocks(runs.length, table);
      continue;
    }
    if (value === run.first && value !== run.last) run.restarts.push(row);
    run.to++;
    run.count++;
    run.last = value;
    requireWithinLimit(run.to - (run.restarts.at(-1) ?? run.from), table);
  }

  const blocks: Block[] = [];
  for (const run of runs) {
    const block = blocks.at(-1);
    if (block && continues(block, run))
      Object.assign(block, { to: run.to, count: block.count + run.count, last: run.last });
    else blocks.push(run);
  }
  const largest = blocks.reduce((most, block) => Math.max(most, block.count), 0);
  return blocks
    .filter((block) => block.count > largest * SMALL_BLOCK)
    .map((block) => withoutStrays(table, block, frequency));
}

/** Whether a run takes up where a block left off, past a comment, a repeated heading or a garbled row. */
function continues(block: Block, run: Block): boolean {
  const longer = block.count > run.count ? block : run;
  const step = (longer.last - longer.first) / (longer.count - 1);
  const steps = (run.first - block.last) / step;
  const bothLong = Math.min(block.count, run.count) > longer.count * SMALL_BLOCK;
  return Number.isFinite(steps) && steps >= 0 && (bothLong || steps < 2 * (run.from - block.to + 1));
}

/** A title or a total made of numbers lies further from the data than the data is wide. */
function withoutStrays(table: Table, block: Block, column: number): Block {
  const at = (row: number): number => valueOf(table, table.cells(row)[column]) ?? NaN;
  const [second, lastButOne] = [at(block.from + 1), at(block.to - 2)];
  const width = block.count < 20 || block.restarts.length ? Infinity : Math.abs(lastButOne - second);
  const isStray = (value: number): boolean => Math.min(Math.abs(value - second), Math.abs(value - lastButOne)) > width;
  // Rows in no order have no ends to judge by.
  if (!isOrdered(Array.from({ length: 18 }, (_, k) => at(block.from + 1 + k)))) return block;
  return { ...block, from: block.from + Number(isStray(block.first)), to: block.to - Number(isStray(block.last)) };
}

function sweepsOf(block: Block): Block[] {
  const starts = [block.from, ...block.restarts];
  // A first row that is repeated at the end begins no sweep.
  if (block.count < 2 * starts.length || block.to - (starts.at(-1) ?? 0) < 2) return [];
  return starts.map((from, k) => ({ ...block, from, to: starts[k + 1] ?? block.to }));
}
