import { webhook } from "./webhook.js";

/** By the config's `type`. */
export const NOTIFIERS = { webhook };
