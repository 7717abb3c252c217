/** The history tables. Every batch is added to all four steps at once, so there is no roll-up to stall or to miss. */
import type { Database } from "./database.js";
import { lastSeq } from "./events.js";
import type { SeriesInfo } from "./queries.js";

export const HOUR_S = 3600;
export const FINEST_S = 10;
/** Each divides the next. Every time zone's midnight falls on a quarter hour. */
export const STEPS_S = [FINEST_S, 60, 900, HOUR_S] as const;

export interface Bucket {
  startS: number;
  count: number;
  min: number;
  max: number;
  sum: number;
}

/** A series with its buckets of the finest step that are not yet written. */
export interface Batch extends SeriesInfo {
  buckets: Bucket[];
}

export const floorTo = (value: number, step: number): number => Math.floor(value / step) * step;

export function merge(into: Bucket, from: Bucket): void {
  into.count += from.count;
  into.sum += from.sum;
  if (from.min < into.min) into.min = from.min;
  if (from.max > into.max) into.max = from.max;
}

export function regroup(buckets: readonly Bucket[], stepS: number): Map<number, Bucket> {
  const groups = new Map<number, Bucket>();
  for (const bucket of buckets) {
    const startS = floorTo(bucket.startS, stepS);
    const group = groups.get(startS);
    if (group) merge(group, bucket);
    else groups.set(startS, { ...bucket, startS });
  }
  return groups;
}

export function findSeries(db: Database, transmitter: string, name: string): { id: number; unit: string } | undefined {
  const sql = "SELECT id, unit FROM series WHERE transmitter = ? AND name = ? AND current";
  return db.rows<{ id: number; unit: string }>(sql, transmitter, name)[0];
}

/** A reading whose unit changes is a new series: watts and percent must never share a mean. */
function seriesId(db: Database, { transmitter, name, unit }: SeriesInfo): number {
  const found = findSeries(db, transmitter, name);
  if (found?.unit === unit) return found.id;
  if (found) db.run("UPDATE series SET current = 0 WHERE id = ?", found.id);
  const sql = "INSERT INTO series VALUES (NULL, ?, ?, ?, 1) ON CONFLICT DO UPDATE SET current = 1 RETURNING id";
  return db.value(sql, transmitter, name, unit) as number;
}

const ADD_BUCKET = `INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
  count = count + excluded.count, sum = sum + excluded.sum, min = min(min, excluded.min), max = max(max, excluded.max)`;

const ADD_HOUR = `INSERT INTO hours VALUES (@startS, (SELECT coalesce(max(ordinal), 0) + 1 FROM hours), ${FINEST_S}, @seq)
  ON CONFLICT (start_s) DO UPDATE SET ordinal = excluded.ordinal, finest_s = excluded.finest_s
  WHERE ordinal < excluded.ordinal - 3`;

export function writeBatches(db: Database, batches: readonly Batch[]): void {
  const hours = new Set<number>();
  const series = batches.map((batch) => ({ id: seriesId(db, batch), buckets: batch.buckets }));
  for (const stepS of STEPS_S) {
    const rows = series.flatMap(({ id, buckets }) =>
      [...regroup(buckets, stepS).values()].map((bucket) => ({ id, bucket })),
    );
    // In key order, so that pages fill one after another.
    rows.sort((a, b) => a.bucket.startS - b.bucket.startS || a.id - b.id);
    for (const { id, bucket } of rows) {
      db.run(ADD_BUCKET, stepS, bucket.startS, id, bucket.count, bucket.min, bucket.max, bucket.sum);
      if (stepS === HOUR_S) hours.add(bucket.startS);
    }
  }
  // An hour that a clock step brings round again counts as new, or it would be pruned as soon as written.
  for (const startS of hours) db.run(ADD_HOUR, { startS, seq: lastSeq(db) });
}
