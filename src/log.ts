import { pino, type Logger } from "pino";
import type { LogConfig } from "./config/schema.js";

export type { Logger };

/** Writes are synchronous, since pino's default loses its last lines when the process is killed. */
export async function createLog({ level, format }: LogConfig): Promise<Logger> {
  const options = { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime };
  if (format === "json" || (format === "auto" && !process.stdout.isTTY)) {
    return pino(options, pino.destination({ dest: 1, sync: true }));
  }
  const { default: pretty } = await import("pino-pretty");
  // A message stands alone, so its fields would only repeat it.
  return pino(options, pretty({ sync: true, include: "level,time,err", translateTime: "SYS:HH:MM:ss" }));
}

export const silentLog = (): Logger => pino({ level: "silent" });
