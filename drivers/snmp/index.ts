import type { Meter } from "../contract.js";
import { defineDriver } from "../driver.js";
import { snmpOptions } from "./options.js";

export const snmp = defineDriver({
  options: snmpOptions,
  usesLink: false,
  // A transmitter's controller is a small computer with other work to do.
  everyMs: 5000,
  readings: ({ points }) => Object.keys(points),
  async create(options, context): Promise<Meter> {
    const { SnmpMeter } = await import("./meter.js");
    return new SnmpMeter(options, context);
  },
});
