/** Writes times as "2026-11-01 01:30:00 MDT". The zone's name tells apart the hour that comes twice. */
export function timeWriter(timeZone: string | undefined): (wallMs: number) => string {
  const format = new Intl.DateTimeFormat("en-US", {
    ...{ timeZone, timeZoneName: "short", hourCycle: "h23", year: "numeric", month: "2-digit", day: "2-digit" },
    ...{ hour: "2-digit", minute: "2-digit", second: "2-digit" },
  });
  return (wallMs) => format.format(wallMs).replace(/^(\d+)\/(\d+)\/(\d+),?\s/, "$3-$1-$2 ");
}
