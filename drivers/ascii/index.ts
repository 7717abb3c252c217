import type { Meter } from "../contract.js";
import { defineDriver } from "../driver.js";
import { AsciiMeter } from "./meter.js";
import { asciiOptions } from "./options.js";

export const ascii = defineDriver({
  options: asciiOptions,
  usesLink: true,
  readings: ({ points }) => Object.keys(points),
  create: (options, context): Meter => new AsciiMeter(options, context),
});
