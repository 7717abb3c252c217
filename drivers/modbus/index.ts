import type { Meter } from "../contract.js";
import { defineDriver } from "../driver.js";
import { modbusOptions } from "./options.js";

export const modbus = defineDriver({
  options: modbusOptions,
  usesLink: true,
  readings: ({ points }) => Object.keys(points),
  async create(options, context): Promise<Meter> {
    const { ModbusMeter } = await import("./meter.js");
    return new ModbusMeter(options, context);
  },
});
