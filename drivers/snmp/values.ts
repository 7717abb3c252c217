/** SNMP values as numbers or text. Small agents write them in ways that `net-snmp` misreads, or drops the whole reply for. */
import snmp, { type Varbind } from "net-snmp";
import { textOf } from "../text-values.js";
import { bytesOf, communityMessageOf, datagramOf, type Element, elementsOf, holding, SEQUENCE } from "./ber.js";

const TAGS: Record<keyof typeof snmp.ObjectType, number> = snmp.ObjectType;
const { Integer, OctetString, Gauge, Counter, Counter64, TimeTicks, Opaque, Boolean: Truth } = TAGS;
/** From the first SNMP version 2, and still sent by some. */
const UNSIGNED_INTEGER = 0x47;
const WHOLE_NUMBERS: number[] = [Integer, Gauge, Counter, Counter64, TimeTicks, UNSIGNED_INTEGER];
/** No value is given, as noSuchObject, noSuchInstance or endOfMibView. */
const REFUSALS = [0x80, 0x81, 0x82];
/** A gauge this near its top is far likelier a small negative number than four billion. */
const WRAPPED = { from: 2 ** 32 - 2 ** 24, to: 2 ** 32 };

/** Why a value is no number. */
export interface Doubt {
  doubt: string;
}

/** A reply of version 1 or 2c with each value sealed in an Opaque, and with our community whatever the agent put there. */
export function sealed(datagram: Buffer, community: string): Buffer | undefined {
  const message = communityMessageOf(datagram);
  if (!message) return undefined;
  const bindings = elementsOf(message.fields.pop()?.body).map(({ body }) => {
    const [oid, value] = elementsOf(body);
    // The library reads a refusal as two bytes, so it must have the short form of length.
    const rest =
      value && REFUSALS.includes(value.tag)
        ? Buffer.of(value.tag, 0)
        : bytesOf(holding(Opaque, ...(value ? [value] : [])));
    return { tag: SEQUENCE, body: Buffer.concat([bytesOf(...(oid ? [oid] : [])), rest]) };
  });
  message.community.body = Buffer.from(community);
  message.fields.push(holding(SEQUENCE, ...bindings));
  return datagramOf(message);
}

/** The value as it was sent. Version 3 is signed and so cannot be sealed: there it is as the library read it. */
export function elementOf({ type = 0, value }: Varbind, isSealed: boolean): Element | undefined {
  if (Buffer.isBuffer(value)) return isSealed ? elementsOf(value)[0] : { tag: type, body: value };
  if (typeof value !== "number" && typeof value !== "boolean") return undefined;
  const body = Buffer.alloc(8);
  body.writeBigInt64BE(BigInt(value));
  return { tag: type, body };
}

export function valueOf(element: Element | undefined, signed = false): number | string | Doubt {
  const { tag, body = Buffer.alloc(0) } = element ?? {};
  if (tag === OctetString) return textOf(body);
  if (tag === Truth && body.length) return Number(body.some(Boolean));
  if (tag !== undefined && WHOLE_NUMBERS.includes(tag)) return wholeNumberOf(tag, body, signed);
  // Net-SNMP's agents wrap a float or a double in an Opaque.
  const head = tag === Opaque ? body.toString("hex", 0, 3) : "";
  if (head === "9f7804" && body.length === 7) return body.readFloatBE(3);
  if (head === "9f7908" && body.length === 11) return body.readDoubleBE(3);
  return { doubt: "The device sent a type of value that is no number." };
}

function wholeNumberOf(tag: number, body: Buffer, signed: boolean): number | Doubt {
  if (!body.length) return { doubt: "The device sent a number with no digits." };
  const bits = tag === Counter64 ? 64 : 32;
  const written = BigInt(`0x${body.toString("hex")}`);
  // The unsigned types should start with a zero where their top bit is set, but not every agent knows it.
  const value = tag === Integer || signed ? BigInt.asIntN(8 * body.length, written) : written;
  if (tag !== Integer && value >= 2n ** BigInt(bits))
    return { doubt: "The device sent a number too long for its type." };
  return Number(signed && value > 0 && value < 2n ** BigInt(bits) ? BigInt.asIntN(bits, value) : value);
}

/** Counters and clocks really do pass through the top of their range. */
export function looksNegative(element: Element | undefined, value: number): boolean {
  const counts = element?.tag === Counter || element?.tag === Counter64 || element?.tag === TimeTicks;
  return !counts && value >= WRAPPED.from && value < WRAPPED.to;
}
