import { fstatSync } from "node:fs";
import { type DestinationStream, type Logger, pino } from "pino";
import type { LogConfig } from "./log-config.js";

export type { Logger };

/** From pino's levels to syslog's. */
const PRIORITIES: Record<number, number> = { 10: 7, 20: 7, 30: 6, 40: 4, 50: 3, 60: 2 };

/** A shell started by systemd passes JOURNAL_STREAM on, so it must name our own output to count. */
function isJournal(): boolean {
  if (!process.env.JOURNAL_STREAM) return false;
  const { dev, ino } = fstatSync(1);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

/** journald ignores a JSON level, and reads one from the start of each line. */
function forJournal(out: DestinationStream): DestinationStream {
  return {
    write(json) {
      const { level, msg = "", err } = JSON.parse(json) as { level: number; msg?: string; err?: { stack?: string } };
      const lines = (err?.stack ? `${msg}\n${err.stack}` : msg).split(/[\r\n]+/);
      out.write(lines.map((line) => `<${PRIORITIES[level] ?? 6}>${line}\n`).join(""));
    },
  };
}

/** Writes are synchronous, since pino's default loses its last lines when the process is killed. */
export async function createLog({ level, format }: LogConfig): Promise<Logger> {
  const options = { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime };
  if (format === "text" || (format === "auto" && process.stdout.isTTY)) {
    const { default: pretty } = await import("pino-pretty");
    // A message stands alone, so its fields would only repeat it.
    return pino(options, pretty({ sync: true, include: "level,time,err", translateTime: "SYS:HH:MM:ss" }));
  }
  // A log file on a full disk must not stop the paging: hold a little, and drop the rest.
  const out = pino.destination({ dest: 1, sync: true, maxLength: 2 ** 20 }).on("error", () => undefined);
  return pino(options, format === "journal" || (format === "auto" && isJournal()) ? forJournal(out) : out);
}

export const silentLog = (): Logger => pino({ level: "silent" });
