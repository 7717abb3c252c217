/** Reads history, together with whatever of it is not yet written. */
import type { Database } from "./database.js";
import { type Batch, type Bucket, FINEST_S, findSeries, floorTo, HOUR_S, merge, regroup, STEPS_S } from "./history.js";
import { type History, type HistoryQuery, MOST_POINTS, type SeriesQuery, type Summary } from "./queries.js";

/** One series in a database, in memory, or both. */
export interface Source {
  db: Database | undefined;
  unwritten: Batch | undefined;
}

/** Steps that read well on a time axis. Longer ones are whole days. */
const ROUND_STEPS_S = [10, 20, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const DAY_S = 86_400;

// Each bucket is looked up by its whole key, so the cost does not grow with the number of series.
const BUCKETS = `SELECT min(h.start_s) AS startS, sum(count) AS count, min(min) AS min, max(max) AS max, sum(sum) AS sum
  FROM hours CROSS JOIN json_each(@offsets) AS offset CROSS JOIN history AS h
  WHERE hours.start_s > @fromS - ${HOUR_S} AND hours.start_s < @toS
    AND hours.start_s + offset.value >= @fromS AND hours.start_s + offset.value < @toS
    AND h.step_s = @tierS AND h.start_s = hours.start_s + offset.value AND h.series = @id
  GROUP BY CAST((h.start_s - @fromS) / @stepS AS INTEGER)`;

const ceilTo = (value: number, step: number): number => Math.ceil(value / step) * step;

/** The finest step that is still held for the whole of a range. */
function finestHeld(db: Database | undefined, fromS: number, toS: number): number {
  const sql = `SELECT max(finest_s) FROM hours WHERE start_s > ? - ${HOUR_S} AND start_s < ?`;
  return db?.value(sql, fromS, toS) ?? FINEST_S;
}

function open({ db, unwritten }: Source, { transmitter, name }: SeriesQuery) {
  const stored = db && findSeries(db, transmitter, name);
  const unit = unwritten?.unit ?? stored?.unit;
  const read = (fromS: number, toS: number, tierS: number, stepS: number): Bucket[] => {
    const fresh = unwritten?.buckets.filter(({ startS }) => startS >= fromS && startS < toS) ?? [];
    if (!stored || stored.unit !== unit || fromS >= toS) return fresh;
    const offsets = JSON.stringify(Array.from({ length: HOUR_S / tierS }, (_, i) => i * tierS));
    return [...db.rows<Bucket>(BUCKETS, { offsets, fromS, toS, tierS, stepS, id: stored.id }), ...fresh];
  };
  return { unit, read };
}

export function readHistory(source: Source, query: HistoryQuery): History {
  const { unit = null, read } = open(source, query);
  const [fromS, toS] = [query.fromMs / 1000, query.toMs / 1000];
  const points = Math.max(2, Math.min(Math.floor(query.points ?? 500), MOST_POINTS));
  const finestS = finestHeld(source.db, fromS, toS);
  // One point is spare for a range that does not begin on a step.
  const leastS = Math.max((toS - fromS) / (points - 1), (query.stepMs ?? 0) / 1000, finestS);
  const stepS = ROUND_STEPS_S.find((each) => each >= leastS) ?? ceilTo(leastS, DAY_S);
  const tierS = STEPS_S.findLast((each) => stepS % each === 0) ?? HOUR_S;
  const history: History = { unit, stepMs: stepS * 1000, timeMs: [], min: [], mean: [], max: [] };
  if (!(fromS < toS) || !Number.isFinite(stepS)) return history;
  const firstS = floorTo(fromS, stepS);
  const groups = regroup(read(firstS, toS, tierS, stepS), stepS);
  for (let i = 0; i < points && firstS + i * stepS < toS; i++) {
    const bucket = groups.get(firstS + i * stepS);
    history.timeMs.push((firstS + i * stepS) * 1000);
    history.min.push(bucket?.min ?? null);
    history.mean.push(bucket ? bucket.sum / bucket.count : null);
    history.max.push(bucket?.max ?? null);
  }
  return history;
}

/** Each end moves up to the finest step held there, so that ranges which meet never share or lose a bucket. */
export function readSummary(source: Source, query: SeriesQuery): (Summary & { sum: number }) | undefined {
  const { unit, read } = open(source, query);
  const edge = (ms: number): number => ceilTo(ms / 1000, finestHeld(source.db, ms / 1000, ms / 1000));
  const cover = (fromS: number, toS: number, tier: number): Bucket[] => {
    const tierS = STEPS_S[tier];
    if (!tierS || fromS >= toS) return [];
    const [firstS, endS] = [ceilTo(fromS, tierS), floorTo(toS, tierS)];
    if (firstS >= endS) return cover(fromS, toS, tier - 1);
    const middle = read(firstS, endS, tierS, endS - firstS);
    return [...cover(fromS, firstS, tier - 1), ...middle, ...cover(endS, toS, tier - 1)];
  };
  const total = { startS: 0, count: 0, min: Infinity, max: -Infinity, sum: 0 };
  const [fromMs, toMs] = [Math.max(query.fromMs, 0), Math.min(query.toMs, Number.MAX_SAFE_INTEGER)];
  for (const bucket of cover(edge(fromMs), edge(toMs), STEPS_S.length - 1)) merge(total, bucket);
  const { count, min, max, sum } = total;
  return count && unit !== undefined ? { unit, min, mean: sum / count, max, count, sum } : undefined;
}
