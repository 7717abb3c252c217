/** A report's period, as whole days in the site's time zone. */
import { z } from "zod";
import { InputError } from "../base/errors.js";
import { excerpt } from "../base/text.js";
import { addDays, addMonths, DAY_MS, daysBetween, localTimeIn } from "../rules/dates.js";
import type { Range } from "../store/queries.js";

const MOST_DAYS = 1100;
const FIRST_DAY = "2000-01-01";
/** Every time zone's midnight falls on one. */
const QUARTER_HOUR_MS = 900_000;

export interface PeriodChoice {
  month?: string;
  from?: string;
  to?: string;
}

export interface Period extends Range {
  firstDay: string;
  lastDay: string;
  timeZone: string;
  /** It was asked to run past now, and ends now. */
  unfinished: boolean;
}

/** Gives the first moment of a day. It is searched for, since some zones skip midnight when the clocks change. */
export function dayStartIn(timeZone: string): (day: string) => number {
  const local = localTimeIn(timeZone);
  return (day) => {
    let [before, within] = [(Date.parse(day) - DAY_MS) / QUARTER_HOUR_MS, (Date.parse(day) + DAY_MS) / QUARTER_HOUR_MS];
    while (within - before > 1) {
      const middle = Math.floor((before + within) / 2);
      if (local(middle * QUARTER_HOUR_MS).day < day) before = middle;
      else within = middle;
    }
    return within * QUARTER_HOUR_MS;
  };
}

const isDay = (text: string): boolean => z.iso.date().safeParse(text).success;

function checkedDay(text: string): string {
  if (isDay(text)) return text;
  throw new InputError(`"${excerpt(text)}" is not a date. Give one such as 2026-01-31.`);
}

function daysChosen({ month, from, to }: PeriodChoice, today: string): [string, string] {
  if (month !== undefined && (from ?? to) !== undefined)
    throw new InputError("Give a month, or from and to: not both.");
  if (from !== undefined) return [checkedDay(from), checkedDay(to ?? (from > today ? from : today))];
  if (to !== undefined) throw new InputError("The period has an end but no start. Give from as well.");
  const first = month === undefined ? addMonths(`${today.slice(0, 7)}-01`, -1) : `${month}-01`;
  if (!isDay(first)) throw new InputError(`"${excerpt(month ?? "")}" is not a month. Give one such as 2026-01.`);
  return [first, addDays(addMonths(first, 1), -1)];
}

/** With no choice, last month. With no zone, the computer's. */
export function periodOf(choice: PeriodChoice, zone: string | undefined, nowMs: number): Period {
  const { timeZone } = new Intl.DateTimeFormat("en-US", { timeZone: zone }).resolvedOptions();
  const today = localTimeIn(timeZone)(nowMs).day;
  const [firstDay, askedLast] = daysChosen(choice, today);
  if (firstDay < FIRST_DAY)
    throw new InputError(`The period starts before ${FIRST_DAY}. Check the year, and the clock.`);
  if (askedLast < firstDay) throw new InputError(`The period ends on ${askedLast}, before it starts. Swap the dates.`);
  if (firstDay > today)
    throw new InputError(`The period has not begun: at the site it is ${today}. Give an earlier one.`);
  const unfinished = askedLast >= today;
  const lastDay = unfinished ? today : askedLast;
  if (daysBetween(firstDay, lastDay) >= MOST_DAYS) {
    throw new InputError(`A report covers at most ${MOST_DAYS} days. Make one for each year.`);
  }
  const startOf = dayStartIn(timeZone);
  const toMs = unfinished ? nowMs : startOf(addDays(lastDay, 1));
  return { firstDay, lastDay, timeZone, unfinished, fromMs: startOf(firstDay), toMs };
}
