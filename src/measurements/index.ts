import type { Measurement } from "./contract.js";
import { deadlines } from "./deadlines/index.js";
import { forecast } from "./forecast/index.js";
import { harmonics } from "./harmonics/index.js";
import { pilot } from "./pilot/index.js";
import { quality } from "./quality/index.js";
import { spurious } from "./spurious/index.js";
import { switching } from "./switching/index.js";

/** In the order of their rows on the dashboard. */
export const MEASUREMENTS: readonly Measurement[] = [
  forecast,
  harmonics,
  spurious,
  pilot,
  quality,
  switching,
  deadlines,
];
