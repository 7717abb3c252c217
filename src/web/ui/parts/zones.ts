const formats = new Map<string | undefined, Intl.DateTimeFormat>();

/** "2026-03-01 14:05:09 MST" in three parts: one order for every reader, and always with its zone. */
export function timeParts(time: string | number, zone?: string): { date: string; clock: string; zone: string } {
  const format =
    formats.get(zone) ??
    new Intl.DateTimeFormat("en-US", {
      ...{ year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", second: "2-digit" },
      hourCycle: "h23",
      timeZone: zone,
      timeZoneName: "short",
    });
  formats.set(zone, format);
  const parts = new Map<string, string>(format.formatToParts(new Date(time)).map(({ type, value }) => [type, value]));
  const join = (types: string[], by: string): string => types.map((type) => parts.get(type)).join(by);
  return {
    date: join(["year", "month", "day"], "-"),
    clock: join(["hour", "minute", "second"], ":"),
    zone: join(["timeZoneName"], ""),
  };
}

/** When the day `laterDays` after "2026-03-01" begins in a zone. NaN for text that is not a date. */
export function startOfDayMs(date: string, laterDays: number, zone: string | undefined): number {
  const asUtcMs = Date.parse(`${date}T00:00:00Z`) + laterDays * 86_400_000;
  const corrected = (guessMs: number): number => {
    if (Number.isNaN(guessMs)) return NaN;
    const there = timeParts(guessMs, zone);
    return guessMs + asUtcMs - Date.parse(`${there.date}T${there.clock}Z`);
  };
  // Twice, since the first guess may fall on the other side of a change of the clocks.
  return corrected(corrected(asUtcMs));
}
