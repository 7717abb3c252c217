import { ascii } from "./ascii/index.js";
import { bird } from "./bird/index.js";
import type { Meter } from "./contract.js";
import type { Driver } from "./driver.js";
import { modbus } from "./modbus/index.js";
import { snmp } from "./snmp/index.js";
import { transportStream } from "./transport-stream/index.js";

/** By the name that a meter's `driver` key gives. */
export const METERS: Record<string, Driver<Meter>> = { modbus, snmp, bird, ascii, "transport-stream": transportStream };
