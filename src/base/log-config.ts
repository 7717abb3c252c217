import type { z } from "zod";
import * as s from "./schema.js";

export const logSchema = s.section({
  level: s.oneOf(["debug", "info", "warn", "error", "silent"]).default("info"),
  format: s.oneOf(["auto", "json", "text", "journal"]).default("auto"),
});

export type LogConfig = z.output<typeof logSchema>;
