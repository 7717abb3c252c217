import type { z } from "zod";
import * as s from "../../drivers/schema.js";

export const httpSchema = s.section({
  host: s.text.default("127.0.0.1"),
  port: s.integer(0, 65535).default(9794),
  /** Where people reach the dashboard, for the links in notifications. */
  publicUrl: s.url("http", "https").optional(),
});

export type HttpConfig = z.output<typeof httpSchema>;
