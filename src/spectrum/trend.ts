/** A trend of a margin over days that the day's warmth, gaps and steps do not move. See docs/measurements.md. */

export interface Trend {
  lossDbPerDay: number;
  /** At the worst hours of the last day. */
  marginDb: number;
  /** To the limit. Infinite unless the loss is sure. */
  days: number;
}

const HOURS_A_DAY = 24;
/** Hours that two days must share to be compared. */
const LEAST_SHARED_HOURS = 6;
const LEAST_DAYS = 6;
/** A fast loss shows in the short window, and a slow one needs the long one to stand out of the weather. */
const WINDOWS = [
  { days: 7, leastLossDb: 0.2 },
  { days: 14, leastLossDb: 0.09 },
  { days: 28, leastLossDb: 0.04 },
];
export const TREND_HOURS = 28 * HOURS_A_DAY;
/** A day's change this far from the usual, in robust standard deviations and in dB, is a step. */
const STEP_SIGMAS = 3.5;
const LEAST_STEP_DB = 0.25;
/** The slope over its standard error. It is high because one day's weather is much like the next's. */
const SURE = 7;
/** The share of those tests that a standing warning must still meet, so that it does not come and go. */
const WHILE_WARNED = 0.3;
/** A rise of this much in a day is a repair, and what came before it no longer counts. */
const REPAIR_DB = 1.5;
const MAD_TO_SIGMA = 1.4826;

interface Day {
  /** Counted from today, so never positive. */
  day: number;
  db: number;
}

interface Change extends Day {
  from: number;
}

export function quantile(values: readonly number[], share: number): number {
  const sorted = new Float64Array(values).sort();
  const at = share * (sorted.length - 1);
  return ((sorted[Math.floor(at)] ?? NaN) + (sorted[Math.ceil(at)] ?? NaN)) / 2;
}

const median = (values: readonly number[]): number => quantile(values, 0.5);

/** Each day's change from the last one before it with enough hours, hour against like hour. Oldest first. */
function dailyChanges(hourlyDb: readonly (number | null)[]): Change[] {
  const at = (day: number, hour: number): number => {
    const index = hourlyDb.length + (day - 1) * HOURS_A_DAY + hour;
    return index < 0 ? NaN : (hourlyDb[index] ?? NaN);
  };
  const changes = [];
  let from: number | undefined;
  for (let day = 1 - Math.ceil(hourlyDb.length / HOURS_A_DAY); day <= 0; day++) {
    const shared = [];
    let hours = 0;
    for (let hour = 0; hour < HOURS_A_DAY; hour++) {
      if (Number.isNaN(at(day, hour))) continue;
      hours++;
      if (from !== undefined && !Number.isNaN(at(from, hour))) shared.push(at(day, hour) - at(from, hour));
    }
    if (from !== undefined && shared.length >= LEAST_SHARED_HOURS) changes.push({ from, day, db: median(shared) });
    if (hours >= LEAST_SHARED_HOURS) from = day;
  }
  return changes;
}

/** The changes summed into a level for each day, with every step replaced by the usual change. */
function withoutSteps(changes: readonly Change[]): Day[] {
  const usualDb = median(changes.map(({ from, day, db }) => db / (day - from)));
  const oddDb = changes.map(({ from, day, db }) => Math.abs(db - usualDb * (day - from)));
  const stepDb = Math.max(LEAST_STEP_DB, STEP_SIGMAS * MAD_TO_SIGMA * median(oddDb));
  const levels = [{ day: changes[0]?.from ?? 0, db: 0 }];
  let sumDb = 0;
  changes.forEach(({ from, day, db }, i) => {
    sumDb += (oddDb[i] as number) > stepDb ? usualDb * (day - from) : db;
    levels.push({ day, db: sumDb });
  });
  return levels;
}

/** Theil and Sen's slope: the median over all pairs. */
function slopeOf(levels: readonly Day[]): number {
  const slopes = [];
  for (const a of levels) for (const b of levels) if (b.day > a.day) slopes.push((b.db - a.db) / (b.day - a.day));
  return median(slopes);
}

function standardError(levels: readonly Day[], slope: number): number {
  const spread = (values: number[]): number => {
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  };
  const residue = spread(levels.map(({ day, db }) => db - slope * day)) / (levels.length - 2);
  return Math.sqrt(residue / spread(levels.map(({ day }) => day)));
}

/** The loss a day, if it is sure: steep enough, clear of the scatter, and there in both halves. Else zero. */
function sureLoss(levels: readonly Day[], leastLossDb: number, sureness: number): number {
  const lossDb = -slopeOf(levels);
  const halves = [levels.slice(0, (levels.length >> 1) + 1), levels.slice(levels.length >> 1)];
  const isSure =
    lossDb >= sureness * Math.max(leastLossDb, SURE * standardError(levels, -lossDb)) &&
    halves.every((half) => -slopeOf(half) >= (sureness * lossDb) / 2);
  return isSure ? lossDb : 0;
}

/** The fastest sure loss of any window that ends on a day. */
function lossUpTo(lastDay: number, changes: readonly Change[], sureness: number): number {
  const lossesDb = WINDOWS.map(({ days, leastLossDb }, i) => {
    const within = changes.filter(({ from, day }) => from > lastDay - days && day <= lastDay);
    const isEnough = within.length >= Math.max(LEAST_DAYS - 1, WINDOWS[i - 1]?.days ?? 0);
    return isEnough ? sureLoss(withoutSteps(within), leastLossDb, sureness) : 0;
  });
  return Math.max(...lossesDb);
}

/** `hourlyDb` ends now, with null for a gap. Undefined where there is too little, or nothing from the last day. */
export function trendOf(hourlyDb: readonly (number | null)[], isWarned = false): Trend | undefined {
  const changes = dailyChanges(hourlyDb.slice(-TREND_HOURS));
  if (changes.length < LEAST_DAYS || changes.at(-1)?.day !== 0) return undefined;
  const repaired = changes.findLast(({ db }) => db >= REPAIR_DB)?.day ?? -Infinity;
  const since = changes.filter(({ from }) => from >= repaired);
  const lossDb = lossUpTo(0, since, isWarned ? WHILE_WARNED : 1);
  // A spell of weather, or two small steps, can look like a trend for a day or two.
  const isLasting = isWarned || (lossDb > 0 && since.slice(-3, -1).every(({ day }) => lossUpTo(day, since, 1) > 0));
  const lossDbPerDay = isLasting ? lossDb : 0;
  const lastDayDb = hourlyDb
    .slice(-HOURS_A_DAY)
    .flatMap((db, hour) => (db === null ? [] : db - lossDbPerDay * (1 - (hour + 0.5) / HOURS_A_DAY)));
  const marginDb = quantile(lastDayDb, 0.1);
  return { lossDbPerDay, marginDb, days: lossDbPerDay > 0 ? Math.max(0, marginDb) / lossDbPerDay : Infinity };
}
