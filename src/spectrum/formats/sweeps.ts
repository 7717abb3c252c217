import { fromDb, toDb } from "../../base/decibels.js";

/** The mean in power of many sweeps, kept as sums so that a long recording takes no more memory than one sweep. */
export class SweepSum {
  private readonly first: number[] = [];
  private readonly sums: number[] = [];
  private readonly counts: number[] = [];

  get length(): number {
    return this.sums.length;
  }

  add(levelsDb: readonly number[]): void {
    levelsDb.forEach((db, i) => {
      const present = Math.abs(db) < 200;
      if (!this.counts[i]) this.first[i] = present ? db : NaN;
      this.sums[i] = (this.sums[i] ?? 0) + (present ? fromDb(db) : 0);
      this.counts[i] = (this.counts[i] ?? 0) + Number(present);
    });
  }

  /** A point is the mean of the sweeps that hold it; one that none holds is missing. */
  meanDb(): number[] {
    return this.counts.map((count, i) =>
      count > 1 ? toDb((this.sums[i] as number) / count) : (this.first[i] as number),
    );
  }
}
