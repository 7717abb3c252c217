import { z } from "zod";
import { linkOptions } from "../../drivers/links/options.js";
import * as s from "../../drivers/schema.js";
import { httpSchema } from "./http.js";
import { mqttSchema } from "./mqtt.js";
import { notifySections } from "./notify.js";
import { storeSchema } from "./store.js";
import { transmitterSchema } from "./transmitter.js";

function parseTimezone(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export const siteSchema = s.section({
  id: s.name,
  name: s.text.optional(),
  /** The computer's own where none is given. */
  timezone: s.scalar(parseTimezone, "a time zone such as America/Denver").optional(),
});

export const logSchema = s.section({
  level: s.oneOf(["debug", "info", "warn", "error", "silent"]).default("info"),
  format: s.oneOf(["auto", "json", "text", "journal"]).default("auto"),
});

/** systemd names the state directory that it made for the service. */
export const dataDirSchema = z.preprocess((given) => given ?? process.env.STATE_DIRECTORY ?? "data", s.path);

export const configSchema = s.section({
  site: s.optionalSection(siteSchema),
  dataDir: dataDirSchema,
  store: s.optionalSection(storeSchema),
  log: s.optionalSection(logSchema),
  http: s.optionalSection(httpSchema),
  mqtt: mqttSchema.optional(),
  links: s.named(linkOptions),
  transmitters: s.named(transmitterSchema),
  ...notifySections,
});

export type Config = z.output<typeof configSchema>;
export type LogConfig = z.output<typeof logSchema>;
