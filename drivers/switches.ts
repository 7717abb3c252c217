import type { Switch } from "./contract.js";
import type { Driver } from "./driver.js";
import { miniCircuits } from "./mini-circuits/index.js";
import { scpiSwitch } from "./scpi-switch/index.js";

/** By the name that a switch's `driver` key gives. */
export const SWITCHES: Record<string, Driver<Switch>> = { "mini-circuits": miniCircuits, scpi: scpiSwitch };
