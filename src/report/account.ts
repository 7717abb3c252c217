/** Accounts for every second of a period, for one transmitter. */
import { setImmediate as breathe } from "node:timers/promises";
import { addDays, daysBetween } from "../rules/dates.js";
import { type Queries, type Range, type Summary, SWEEP_SERIES } from "../store/queries.js";
import { dayStartIn, type Period } from "./period.js";

/** These add up to the time that passed. */
export const STATES = ["passing", "shouldersPassing", "failing", "unverified", "offAir", "unmonitored"] as const;
export type State = (typeof STATES)[number];

/** Only a station that has accepted `verifyTo` has time with just its shoulders passing. */
export const statesIn = (spans: readonly Span[]): State[] =>
  STATES.filter((state) => state !== "shouldersPassing" || spans.some(({ seconds }) => seconds[state] > 0));

const TIMES = [...STATES, "onAir", "elapsed"] as const;

export const { margin: MARGIN, power: CHANNEL_POWER } = SWEEP_SERIES;
export const READINGS = [
  "forward_power",
  "erp",
  "reflected_power",
  "vswr",
  "temperature",
  CHANNEL_POWER,
  MARGIN,
] as const;
export type ReadingName = (typeof READINGS)[number];

const MOST_SLICES = 250;
const MOST_DAYS_SLICED = 2;
/** No finer than the record is kept for good. Past these, a slice is a day. */
const SLICE_HOURS = [0.25, 1, 3, 6, 12];

export interface Stretch extends Range {
  readings: Partial<Record<ReadingName, Summary>>;
}

export interface Span extends Stretch {
  /** A day or a month. */
  name: string;
  seconds: Record<(typeof TIMES)[number], number>;
}

export interface Account {
  total: Span;
  days: Span[];
  /** Finer than days where the period is short, for charts. */
  slices: Stretch[];
  /** The time in each state of every slice, where the period has too few days to chart. */
  bars: Span[];
}

function joinedReadings(stretches: readonly Stretch[]): Stretch["readings"] {
  const joined: Stretch["readings"] = {};
  for (const { readings } of stretches) {
    for (const name of READINGS) {
      const [a, b] = [joined[name], readings[name]];
      if (!b) continue;
      const count = (a?.count ?? 0) + b.count;
      const mean = a ? (a.mean * a.count + b.mean * b.count) / count : b.mean;
      const [min, max] = [Math.min(a?.min ?? b.min, b.min), Math.max(a?.max ?? b.max, b.max)];
      joined[name] = { unit: b.unit, min, mean, max, count };
    }
  }
  return joined;
}

function joined(name: string, spans: readonly Span[]): Span {
  const sums = TIMES.map((time) => [time, spans.reduce((sum, { seconds }) => sum + seconds[time], 0)]);
  const range = { fromMs: spans[0]?.fromMs ?? NaN, toMs: spans.at(-1)?.toMs ?? NaN };
  return { name, ...range, seconds: Object.fromEntries(sums) as Span["seconds"], readings: joinedReadings(spans) };
}

export function byMonth(days: readonly Span[]): Span[] {
  const months = [...new Set(days.map(({ name }) => name.slice(0, 7)))];
  return months.map((month) =>
    joined(
      month,
      days.filter(({ name }) => name.startsWith(month)),
    ),
  );
}

/** Whole seconds. A clock that was set back records some time twice, and then it is passing time that gives way. */
function secondsIn(record: Queries, transmitter: string, range: Range): Span["seconds"] {
  const totals = record.totals(transmitter, range);
  const elapsed = Math.round((range.toMs - range.fromMs) / 1000);
  let left = elapsed;
  const take = (seconds: number): number => {
    const taken = Math.min(left, seconds);
    left -= taken;
    return taken;
  };
  const failing = take(Math.ceil(totals.failing));
  const offAir = take(Math.round(totals.offAir));
  const unverified = take(Math.round(totals.unverified));
  const shouldersPassing = take(Math.round(totals.shouldersPassing));
  const passing = take(Math.round(totals.passing));
  const onAir = Math.min(Math.round(totals.onAir), passing + shouldersPassing + failing + unverified);
  return { passing, shouldersPassing, failing, unverified, offAir, unmonitored: left, onAir, elapsed };
}

/** A day at a time, with turns of the event loop between, so that a daemon goes on polling. */
export async function accountOf(record: Queries, transmitter: string, period: Period): Promise<Account> {
  const dayCount = daysBetween(period.firstDay, period.lastDay) + 1;
  const sliceMs = (SLICE_HOURS.find((hours) => (24 / hours) * dayCount <= MOST_SLICES) ?? Infinity) * 3_600_000;
  const recorded = new Set(record.series(transmitter).map(({ name }) => name));
  const names = READINGS.filter((name) => recorded.has(name));
  const startOf = dayStartIn(period.timeZone);
  const [days, slices, bars]: [Span[], Stretch[], Span[]] = [[], [], []];
  for (let day = period.firstDay; day <= period.lastDay; day = addDays(day, 1)) {
    const range = { fromMs: days.at(-1)?.toMs ?? period.fromMs, toMs: Math.min(startOf(addDays(day, 1)), period.toMs) };
    const first = slices.length;
    for (let fromMs = range.fromMs; fromMs < range.toMs; fromMs += sliceMs) {
      const slice: Stretch = { fromMs, toMs: Math.min(fromMs + sliceMs, range.toMs), readings: {} };
      for (const name of names) slice.readings[name] = record.summary({ ...slice, transmitter, name });
      slices.push(slice);
      if (dayCount <= MOST_DAYS_SLICED)
        bars.push({ ...slice, name: day, seconds: secondsIn(record, transmitter, slice) });
      await breathe();
    }
    const readings = joinedReadings(slices.slice(first));
    days.push({ name: day, ...range, seconds: secondsIn(record, transmitter, range), readings });
  }
  return { total: joined("", days), days, slices, bars };
}
