import type { z } from "zod";
import { parseDurationMs } from "../base/quantities.js";
import * as s from "../base/schema.js";

const DAY_MS = 86_400_000;
const span = s.scalar(parseDurationMs, "a time of a day or more, such as 30d", (ms) => ms >= DAY_MS);

export const storeSchema = s.section({
  /** Events, evidence and 15-minute history. 47 CFR 74.781 asks for two years. */
  keep: span.default(731 * DAY_MS),
  keepMinutes: span.default(35 * DAY_MS),
  keepSeconds: span.default(2 * DAY_MS),
  /** For each destination. Past it, the oldest are not sent. */
  mostQueued: s.integer(10, 10_000_000).default(100_000),
  mostEvidenceMb: s.integer(1, 1_000_000).default(200),
});

export type StoreConfig = z.output<typeof storeSchema>;
