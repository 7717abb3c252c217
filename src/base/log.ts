import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { type DestinationStream, type Logger, pino } from "pino";
import type { LogConfig } from "./log-config.js";
import { Stdout } from "./stdout.js";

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

/** Logging never holds up a page: lines that the reader does not take are dropped, and counted. */
export async function createLog({ level, format }: LogConfig): Promise<Logger> {
  const out = new Stdout((dropped) => log.warn({ dropped }, `${dropped} log lines were dropped: nothing took them`));
  let stream: DestinationStream = format === "journal" || (format === "auto" && isJournal()) ? forJournal(out) : out;
  if (format === "text" || (format === "auto" && isatty(1))) {
    const { prettyFactory } = (await import("pino-pretty")).default;
    // A message stands alone, so its fields would only repeat it.
    const pretty = prettyFactory({ include: "level,time,err", translateTime: "SYS:HH:MM:ss" });
    stream = { write: (json) => out.write(pretty(json)) };
  }
  const log: Logger = pino({ level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, stream);
  return log;
}

export const silentLog = (): Logger => pino({ level: "silent" });
