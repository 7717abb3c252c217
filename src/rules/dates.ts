/** Calendar days, as YYYY-MM-DD. They sort as text, and a change to or from daylight saving cannot move them. */

export const DAY_MS = 86_400_000;

const dayAt = (utcMs: number): string => new Date(utcMs).toISOString().slice(0, 10);

export function addDays(day: string, days: number): string {
  return dayAt(Date.parse(day) + days * DAY_MS);
}

/** A day that the later month lacks becomes its last. */
export function addMonths(day: string, months: number): string {
  const from = new Date(day);
  const [year, month] = [from.getUTCFullYear(), from.getUTCMonth() + months];
  return dayAt(Math.min(Date.UTC(year, month, from.getUTCDate()), Date.UTC(year, month + 1, 0)));
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

export interface LocalTime {
  day: string;
  hour: number;
}

/** A reader of the date in a time zone; with none, in the computer's. */
export function localTimeIn(timeZone: string | undefined): (wallMs: number) => LocalTime {
  const digits = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", hourCycle: "h23" } as const;
  const format = new Intl.DateTimeFormat("en-US", { timeZone, ...digits });
  return (wallMs) => {
    const [month, day, year, hour] = format.format(wallMs).match(/\d+/g) ?? [];
    return { day: [year, month, day].join("-"), hour: Number(hour) };
  };
}
