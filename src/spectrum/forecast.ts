/** From each side's trend to what the engineer is told. */
import { figure, formatDb } from "../base/format.js";
import { trendOf } from "./trend.js";

export const SIDES = ["lower", "upper"] as const;
export type Side = (typeof SIDES)[number];

export const DEFAULT_HORIZON_DAYS = 14;
/** A warning stands until the limit is this many horizons away. */
const CLEARING_HORIZONS = 2;

export interface Forecast {
  /** `learning`: too little recent history. `falling`: a sure loss that reaches the limit beyond the horizon. */
  state: "learning" | "steady" | "falling" | "warning";
  /** These three are null unless it is falling or warning. */
  side: Side | null;
  lossDbPerDay: number | null;
  daysToLimit: number | null;
  message: string;
}

const NO_LOSS = { side: null, lossDbPerDay: null, daysToLimit: null };

export const LEARNING: Forecast = {
  state: "learning",
  ...NO_LOSS,
  message: "No forecast: it needs a week of margins clear of the analyzer's floor, the last day among them.",
};

/** `hourlyDb` is each side's margin up to now. `warned` is the side of a warning that stands. */
export function forecastOf(hourlyDb: Record<Side, (number | null)[]>, horizonDays: number, warned?: Side): Forecast {
  const trends = SIDES.flatMap((side) => {
    const trend = trendOf(hourlyDb[side], side === warned);
    return trend ? [{ ...trend, side }] : [];
  });
  const isNear = ({ side, days }: (typeof trends)[number]): boolean =>
    days <= horizonDays * (side === warned ? CLEARING_HORIZONS : 1);
  trends.sort((a, b) => a.days - b.days || 0);
  const first = trends.find(isNear) ?? trends[0];
  // The other side's good health says nothing of the side that was warned of.
  if (!first || (warned && !isNear(first) && !trends.some(({ side }) => side === warned))) return LEARNING;
  const { side, lossDbPerDay, marginDb, days } = first;
  if (days === Infinity) return { state: "steady", ...NO_LOSS, message: "The margin shows no steady loss." };
  const when = days < 1.5 ? "within about a day" : `in about ${Math.round(days)} days`;
  const message =
    `The ${side} shoulder is losing ${figure(lossDbPerDay, lossDbPerDay < 0.1 ? 1 : 2)} dB a day; at this rate it reaches ` +
    `the limit ${when}. Its margin is ${formatDb(marginDb)} at the worst of the day.`;
  return { state: isNear(first) ? "warning" : "falling", side, lossDbPerDay, daysToLimit: days, message };
}
