/** Which requests a poll makes. */
import { Scaler } from "../scaling.js";
import { holdsBits, type ModbusOptions, type Table, TABLES } from "./options.js";
import { type Decoder, decoder } from "./values.js";

export interface Span {
  table: Table;
  start: number;
  size: number;
}

/** Its own span is what one request must cover: the value, and its scale register too where that can be done. */
export interface Field extends Span {
  value: Span;
  exponent?: Span & { decode: Decoder };
  /** Its place among the meter's readings. */
  index: number;
  decode: Decoder;
  isBcd: boolean;
  scaler: Scaler;
}

export interface Block extends Span {
  fields: Field[];
  /** Those whose scale register needs a request of its own. */
  scaledApart: Field[];
}

const MOST_BITS = 2000;

export function planBlocks({ points, order, maxGap, maxRegisters }: ModbusOptions): Block[] {
  const fields = Object.entries(points).map(([name, point], index): Field => {
    // The decoder looks for sentinels, since it sees the value before its sign.
    const { noValue, ...scaling } = point;
    const { table, start, size, type, bit, scaleFrom } = point;
    const value = { table, start, size };
    const format = { type, bit, noValue, order: holdsBits(table) ? "ABCD" : (point.order ?? order) };
    const exponent = scaleFrom && { ...scaleFrom, decode: decoder({ type: "int16", order: format.order }) };
    const both = exponent?.table === table ? spanOf([value, exponent]) : value;
    const scaler = new Scaler(name, scaling);
    const span = both.size <= maxRegisters ? both : value;
    // The spread goes last. With it first, V8 gives each field a shape of its own, which slows every poll.
    return { value, exponent, index, decode: decoder(format), isBcd: type.startsWith("bcd"), scaler, ...span };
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

/** Smaller requests in place of one that was refused, unless its fields all read the same addresses. */
export function halve(block: Block): Block[] | undefined {
  const { fields, size } = block;
  if (fields.every((field) => field.value.size === size)) return undefined;
  const [first] = fields;
  if (first && fields.length === 1) return [blockOf([{ ...first, ...first.value }])];
  const middle = fields.length >> 1;
  return [blockOf(fields.slice(0, middle)), blockOf(fields.slice(middle))];
}

function covers(outer: Span, { table, start, size }: Span): boolean {
  return outer.table === table && outer.start <= start && start + size <= outer.start + outer.size;
}

function spanOf(spans: Span[]): Span {
  const start = Math.min(...spans.map((span) => span.start));
  const end = Math.max(...spans.map((span) => span.start + span.size));
  return { table: (spans[0] as Span).table, start, size: end - start };
}

function blockOf(fields: Field[]): Block {
  const span = spanOf(fields);
  return { fields, scaledApart: fields.filter(({ exponent }) => exponent && !covers(span, exponent)), ...span };
}
