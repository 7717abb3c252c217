import type { Meter } from "../contract.js";
import { defineDriver } from "../driver.js";
import { numberingQuestion } from "./numbering.js";
import { modbusOptions } from "./options.js";

export const modbus = defineDriver({
  options: modbusOptions,
  usesLink: true,
  readings: ({ points }) => Object.keys(points),
  warnings: ({ points }) =>
    Object.entries(points).flatMap(([name, { table, start }]) => {
      const message = numberingQuestion(start, table);
      return message ? [{ path: ["points", name, table], message }] : [];
    }),
  async create(options, context): Promise<Meter> {
    const { ModbusMeter } = await import("./meter.js");
    return new ModbusMeter(options, context);
  },
});
