import type { Analyzer } from "./contract.js";
import type { Driver } from "./driver.js";
import { scpi } from "./scpi/index.js";

/** By the name that an analyzer's `driver` key gives. */
export const ANALYZERS: Record<string, Driver<Analyzer>> = { scpi };
