import type { z } from "zod";
import * as s from "../../drivers/schema.js";
import type { Notifier } from "../outputs/notify/contract.js";
import { NOTIFIERS } from "../outputs/notify/services/index.js";

/** Spread into the root of a config. */
export const notifySections = {
  notify: s.named(s.variant<Notifier>("type", NOTIFIERS)),
};

export type NotifyConfig = z.output<z.ZodObject<typeof notifySections>>;
