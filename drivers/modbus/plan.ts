/** Which requests a poll makes. */
import { Scaler } from "../scaling.js";
import { holdsBits, type ModbusOptions, type Table, TABLES } from "./options.js";
import { type Decoder, decoder } from "./values.js";

export interface Span {
  table: Table;
  start: number;
  size: number;
}

export interface Field extends Span {
  /** Its place among the meter's readings. */
  index: number;
  decode: Decoder;
  scaler: Scaler;
}

export interface Block extends Span {
  fields: Field[];
}

const MOST_BITS = 2000;

export function planBlocks({ points, order, maxGap, maxRegisters }: ModbusOptions): Block[] {
  const fields = Object.entries(points).map(([name, point], index): Field => {
    const { table, start, size } = point;
    const decode = decoder({ ...point, order: holdsBits(table) ? "ABCD" : (point.order ?? order) });
    // The decoder looks for sentinels, since it sees the value before its sign.
    return { table, start, size, index, decode, scaler: new Scaler(name, { ...point, noValue: undefined }) };
  });
  fields.sort((a, b) => TABLES.indexOf(a.table) - TABLES.indexOf(b.table) || a.start - b.start);
  const blocks: Block[] = [];
  for (const field of fields) {
    const last = blocks.at(-1);
    const adjoins = last?.table === field.table && field.start <= last.start + last.size + maxGap;
    const joined = adjoins ? blockOf([...last.fields, field]) : undefined;
    if (joined && joined.size <= (holdsBits(field.table) ? MOST_BITS : maxRegisters)) blocks.splice(-1, 1, joined);
    else blocks.push(blockOf([field]));
  }
  return blocks;
}

/** Two requests in place of one that was refused, unless its fields all read the same addresses. */
export function halve(block: Block): Block[] | undefined {
  const { fields, size } = block;
  if (fields.every((field) => field.size === size)) return undefined;
  const middle = fields.length >> 1;
  return [blockOf(fields.slice(0, middle)), blockOf(fields.slice(middle))];
}

function blockOf(fields: Field[]): Block {
  const { table, start } = fields[0] as Field;
  return { table, start, size: Math.max(...fields.map((field) => field.start + field.size)) - start, fields };
}
