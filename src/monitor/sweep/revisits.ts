/** Pure: which parts of a light sweep to go back to, and how what is found there joins it. */
import type { SweepRequest, Trace } from "../../../drivers/contract.js";
import type { Span } from "../../../drivers/sweeps.js";
import { fromDb, toDb } from "../../base/decibels.js";
import { MASK_BANDWIDTH_HZ } from "../../rules/masks.js";
import { PowerCurve } from "../../spectrum/curve.js";
import { sweepsOver } from "../../spectrum/curve.js";

/** Chance does not move a stretch's power this far, so the transmitter changed. */
const CHANGED_DB = 4;

export type Revisit = Span & Pick<SweepRequest, "average">;

const stepOf = ({ frequencyHz, levelDb }: Trace): number => new PowerCurve(frequencyHz, levelDb).usualStepHz();

export const bandAround = (centreHz: number): Span => ({
  startHz: centreHz - MASK_BANDWIDTH_HZ / 2,
  stopHz: centreHz + MASK_BANDWIDTH_HZ / 2,
});

/** The fewest spans that hold these stretches. They end on the trace's own points, and hold `leastSteps` or more. */
export function spansOver(trace: Trace, stretches: readonly Span[], leastSteps: number): Span[] {
  const { frequencyHz } = trace;
  const last = frequencyHz.length - 1;
  const runs: { first: number; end: number }[] = [];
  for (const { startHz, stopHz } of stretches.toSorted((a, b) => a.startHz - b.startHz)) {
    const below = Math.max(
      0,
      frequencyHz.findLastIndex((hz) => hz <= startHz),
    );
    const first = Math.max(0, Math.min(below, last - leastSteps));
    const above = Math.min(last, 1 + frequencyHz.findLastIndex((hz) => hz < stopHz));
    const open = runs.at(-1);
    if (open && first <= open.end + 1) open.end = Math.max(open.end, above);
    else runs.push({ first, end: Math.max(above, Math.min(last, first + leastSteps)) });
  }
  return runs.map(({ first, end }) => ({ startHz: frequencyHz[first] as number, stopHz: frequencyHz[end] as number }));
}

/** How many points one sweep of each span takes in all. */
export function pointsOf(trace: Trace, spans: readonly Span[]): number {
  const stepHz = stepOf(trace);
  return spans.reduce((points, { startHz, stopHz }) => points + Math.round((stopHz - startHz) / stepHz) + 1, 0);
}

/** Whether a revisit shows what the trace did, so far as chance allows. */
export function isSteady(trace: Trace, again: Trace, { startHz, stopHz }: Span): boolean {
  const densityOf = ({ frequencyHz, levelDb, rbwHz }: Trace): number =>
    PowerCurve.fromDb(frequencyHz, levelDb).over(startHz, stopHz).mean / (rbwHz ?? NaN);
  const isAlike = again.attenuationDb === trace.attenuationDb && again.detector === trace.detector;
  return isAlike && Math.abs(toDb(densityOf(again) / densityOf(trace))) < CHANGED_DB;
}

/** The trace with a revisit averaged into it. An RF Explorer's comes on other points, at an RBW a little different. */
export function withRevisit(trace: Trace, again: Trace, { startHz, stopHz }: Span): Trace {
  const curve = PowerCurve.fromDb(again.frequencyHz, again.levelDb);
  const stepHz = stepOf(trace);
  const scale = (trace.rbwHz ?? NaN) / (again.rbwHz ?? NaN);
  const sweeps = again.sweeps ?? 1;
  const levelDb = trace.levelDb.map((db, i) => {
    const hz = trace.frequencyHz[i] as number;
    const power = hz >= startHz && hz <= stopHz ? scale * curve.over(hz - stepHz / 2, hz + stepHz / 2).mean : NaN;
    const before = sweepsOver(trace, hz);
    return Number.isNaN(power) ? db : toDb((before * fromDb(db) + sweeps * power) / (before + sweeps));
  });
  const overloaded = again.overloaded ? { overloaded: true } : {};
  return { ...trace, ...overloaded, levelDb, revisits: [...(trace.revisits ?? []), { startHz, stopHz, sweeps }] };
}
