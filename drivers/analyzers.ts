import type { Analyzer } from "./contract.js";
import type { Driver } from "./driver.js";
import { file } from "./file/index.js";
import { rfExplorer } from "./rf-explorer/index.js";
import { scpi } from "./scpi/index.js";
import { tinysa } from "./tinysa/index.js";

/** By the name that an analyzer's `driver` key gives. */
export const ANALYZERS: Record<string, Driver<Analyzer>> = { scpi, tinysa, "rf-explorer": rfExplorer, file };
