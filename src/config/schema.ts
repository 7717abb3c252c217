import { z } from "zod";
import { linkOptions } from "../../drivers/links/options.js";
import * as s from "../base/schema.js";
import { switchSchema } from "./switches.js";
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

/** systemd names the state directory that it made for the service. */
export const dataDirSchema = z.preprocess((given) => given ?? process.env.STATE_DIRECTORY ?? "data", s.path);

/** The core's sections. Each feature owns its own, and the daemon composes them. */
export const coreSections = {
  site: s.optionalSection(siteSchema),
  dataDir: dataDirSchema,
  links: s.named(linkOptions),
  switches: s.named(switchSchema),
  transmitters: s.named(transmitterSchema()),
};

export type Config = z.output<z.ZodObject<typeof coreSections>>;
