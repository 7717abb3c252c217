import { levelDb, section } from "../../src/base/schema.js";
import type { Meter } from "../contract.js";
import { defineDriver } from "../driver.js";
import { BirdMeter, READINGS } from "./meter.js";

export const bird = defineDriver({
  options: section({
    /** Added to both powers, for a sensor behind a coupler or pad. */
    offset: levelDb.default(0),
  }),
  usesLink: true,
  readings: () => READINGS.map(({ name }) => name),
  create: ({ offset }, context): Meter => new BirdMeter(offset, context),
});
