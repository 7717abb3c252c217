/** Registers as numbers. */

/** A is the most significant byte. For 64 bits, CDAB and DCBA put the least significant of the four words first. */
export const ORDERS = ["ABCD", "CDAB", "BADC", "DCBA"] as const;
export type Order = (typeof ORDERS)[number];

const view = new DataView(new ArrayBuffer(8));
const uint16 = (): number => view.getUint16(0);
const uint32 = (): number => view.getUint32(0);
const uint64 = (): number => Number(view.getBigUint64(0));
/** Each four bits are a decimal digit. NaN where one is over 9. */
const bcd = (bits: number): number => (/^\d+$/.test(bits.toString(16)) ? Number(bits.toString(16)) : NaN);

const LAYOUTS = {
  uint16: { words: 1, unsigned: uint16, value: uint16 },
  int16: { words: 1, unsigned: uint16, value: () => view.getInt16(0) },
  uint32: { words: 2, unsigned: uint32, value: uint32 },
  int32: { words: 2, unsigned: uint32, value: () => view.getInt32(0) },
  uint64: { words: 4, unsigned: uint64, value: uint64 },
  int64: { words: 4, unsigned: uint64, value: () => Number(view.getBigInt64(0)) },
  float32: { words: 2, unsigned: uint32, value: () => view.getFloat32(0) },
  float64: { words: 4, unsigned: uint64, value: () => view.getFloat64(0) },
  bcd16: { words: 1, unsigned: uint16, value: () => bcd(uint16()) },
  bcd32: { words: 2, unsigned: uint32, value: () => bcd(uint32()) },
};

export type ValueType = keyof typeof LAYOUTS;
export const TYPES = Object.keys(LAYOUTS) as ValueType[];

export function wordsIn(type: ValueType): number {
  return LAYOUTS[type].words;
}

/** Gives undefined for a sentinel. */
export type Decoder = (data: readonly (number | boolean)[], at: number) => number | undefined;

export interface Format {
  type: ValueType;
  order: Order;
  /** One bit of an integer, 0 being the least significant. */
  bit?: number | undefined;
  noValue?: number[] | undefined;
}

export function decoder({ type, order, bit, noValue }: Format): Decoder {
  const { words, unsigned, value } = LAYOUTS[type];
  const lowWordFirst = order === "CDAB" || order === "DCBA";
  const lowByteFirst = order === "BADC" || order === "DCBA";
  // A manual gives a sentinel as a bit pattern (0x8000) or as a number (-32768, or -999.9 in single precision).
  const sentinels = type === "float32" ? noValue?.flatMap((each) => [each, Math.fround(each)]) : noValue;
  return (data, at) => {
    for (let i = 0; i < words; i++) {
      view.setUint16(2 * i, Number(data[at + (lowWordFirst ? words - 1 - i : i)]), lowByteFirst);
    }
    if (noValue?.includes(unsigned()) || sentinels?.includes(value())) return undefined;
    return bit === undefined ? value() : (view.getUint8(2 * words - 1 - (bit >> 3)) >> (bit & 7)) & 1;
  };
}
