import { fromDb, toDb } from "../../base/decibels.js";
import { type Contents, type Named, type RawTrace, requireWithinLimit } from "./format.js";

/** The mean in power of many sweeps, kept as sums so that a long recording takes no more memory than one sweep. */
export class SweepSum {
  private readonly first: number[] = [];
  private readonly sums: number[] = [];
  private readonly counts: number[] = [];

  get length(): number {
    return this.sums.length;
  }

  add(levelsDb: readonly number[]): void {
    levelsDb.forEach((db, i) => this.addAt(i, db));
  }

  addAt(i: number, db: number): void {
    const present = Math.abs(db) < 200;
    if (!this.counts[i]) this.first[i] = present ? db : NaN;
    this.sums[i] = (this.sums[i] ?? 0) + (present ? fromDb(db) : 0);
    this.counts[i] = (this.counts[i] ?? 0) + Number(present);
  }

  /** A point is the mean of the sweeps that hold it; one that none holds is missing. */
  meanDb(): number[] {
    return this.counts.map((count, i) =>
      count > 1 ? toDb((this.sums[i] as number) / count) : (this.first[i] as number),
    );
  }
}

/** Sweeps that each bring their own frequencies, in one range or several. The first range's settings stand for all. */
export function sweepsFrom(sweeps: readonly (readonly (() => RawTrace)[])[], file: Named): Required<Contents> {
  const meanOf = (some: typeof sweeps): RawTrace => {
    const places = new Map<number, number>();
    const sum = new SweepSum();
    let first: RawTrace | undefined;
    let [missing, rbwHz] = [0, 0];
    for (const read of some.flat()) {
      const part = read();
      first ??= part;
      missing = Math.max(missing, (part.declaredPoints ?? 0) - part.levels.length);
      // Ranges swept at different bandwidths have no one RBW.
      rbwHz = part === first || part.rbwHz === rbwHz ? (part.rbwHz ?? NaN) : NaN;
      part.frequencies.forEach((frequency, i) => {
        if (Number.isNaN(frequency)) return;
        if (!places.has(frequency)) requireWithinLimit(places.set(frequency, places.size).size, file);
        sum.addAt(places.get(frequency) as number, part.levels[i] ?? NaN);
      });
    }
    // A last sweep that was cut short takes nothing from the whole ones before it.
    const declaredPoints = places.size + (some.length > 1 ? 0 : missing);
    return {
      ...first,
      frequencies: [...places.keys()],
      levels: sum.meanDb(),
      rbwHz,
      declaredPoints,
      sweeps: some.length,
    };
  };
  return { traces: sweeps.map((sweep) => () => meanOf([sweep])), mean: () => meanOf(sweeps) };
}
