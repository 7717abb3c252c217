import type { z } from "zod";
import { boolean, integer, oneOf, parseNumber, refuse, scalar, section } from "../../src/base/schema.js";
import { pointsOf, scalingKeys } from "../scaling.js";
import { numberingQuestion } from "./numbering.js";
import { ORDERS, TYPES, wordsIn } from "./values.js";

/** In the order of the functions that read them, 1 to 4. */
export const TABLES = ["coil", "discrete", "holding", "input"] as const;
export type Table = (typeof TABLES)[number];
export const holdsBits = (table: Table): boolean => table === "coil" || table === "discrete";

const LAST_ADDRESS = 0xffff;
const address = scalar(
  parseNumber,
  (given) => numberingQuestion(Number(given)) ?? `Give a zero-based address from 0 to ${LAST_ADDRESS}.`,
  (value) => Number.isInteger(value) && value >= 0 && value <= LAST_ADDRESS,
).optional();

const register = section({ holding: address, input: address }).transform(({ holding, input }, context) => {
  const start = holding ?? input;
  if (start === undefined || (holding !== undefined && input !== undefined)) {
    return refuse(context, 'Give one of "input" and "holding", with a zero-based address.');
  }
  return { table: holding === undefined ? ("input" as const) : ("holding" as const), start, size: 1 };
});

const point = section({
  coil: address,
  discrete: address,
  holding: address,
  input: address,
  type: oneOf(TYPES).optional(),
  order: oneOf(ORDERS).optional(),
  bit: integer(0, 63).optional(),
  /** The value is multiplied by ten to the power of this signed register. */
  scaleFrom: register.optional(),
  ...scalingKeys,
}).transform((given, context) => {
  const [table, another] = TABLES.filter((each) => given[each] !== undefined);
  if (!table || another) {
    return refuse(context, 'Give one of "input", "holding", "coil" and "discrete", with a zero-based address.');
  }
  const { type = "uint16", bit } = given;
  const start = given[table] as number;
  const size = wordsIn(type);
  if (holdsBits(table)) {
    for (const key of ["type", "order", "bit", "scaleFrom"] as const) {
      if (given[key] !== undefined) refuse(context, `A ${table} is a single bit, so it takes no ${key}.`, [key]);
    }
  } else if (start + size - 1 > LAST_ADDRESS) {
    refuse(context, `A ${type} takes ${size} registers, and the last address is ${LAST_ADDRESS}.`, [table]);
  } else if (bit !== undefined && (type.startsWith("float") || bit >= 16 * size)) {
    refuse(context, `A ${type} has no bit ${bit}. Bits are of integers, and count from 0.`, ["bit"]);
  }
  if (given.scaleFrom && (bit ?? given.states) !== undefined) {
    refuse(context, 'A point with "bit" or "states" takes no scale.', ["scaleFrom"]);
  }
  // Not the spread first, which would give each point a shape of its own in V8.
  return { table, start, size, ...given, type };
});

export const modbusOptions = section({
  unit: integer(0, 255).default(1),
  /** A serial link is `rtu` and a TCP link `tcp`, unless this says otherwise. */
  framing: oneOf(["rtu", "tcp"]).optional(),
  /** False for a Modbus TCP device that does not send a request's id back. */
  checkTransactionId: boolean.default(true),
  /** For points that give none. */
  order: oneOf(ORDERS).default("ABCD"),
  /** Unwanted addresses that one request may read across. Many devices refuse them. */
  maxGap: integer(0, 123).default(0),
  maxRegisters: integer(1, 125).default(125),
  points: pointsOf(point),
});

export type ModbusOptions = z.output<typeof modbusOptions>;
export type ModbusPoint = z.output<typeof point>;
