/** Modbus devices on the far end of a socket or a serial port. Several units may share one stream. */
import type { Duplex } from "node:stream";
import { asTcp, withCrc } from "../../drivers/modbus/frames.js";
import { holdsBits, type Table, TABLES } from "../../drivers/modbus/options.js";

/** Values by zero-based address. Reading any other address gives exception 2. */
export type ModbusMap = Partial<Record<Table, Readonly<Record<number, number | boolean | undefined>>>>;

export interface ModbusRequest {
  unit: number;
  functionCode: number;
  start: number;
  size: number;
  /** As it came. */
  bytes: Buffer;
}

export interface ModbusSimulation {
  framing: "rtu" | "tcp";
  /** Asked at each request: the unit's present values, an exception code, or undefined for silence. */
  device: (unit: number, request: ModbusRequest) => ModbusMap | number | undefined;
  /** Takes over the sending of each reply, to delay or damage it. */
  send?: (reply: Buffer, request: ModbusRequest, stream: Duplex) => void;
}

const RTU_REQUEST_BYTES = 8;
const MBAP_BYTES = 6;

export function serveModbus(stream: Duplex, { framing, device, send }: ModbusSimulation): void {
  const skipped = framing === "tcp" ? MBAP_BYTES : 0;
  const length = framing === "tcp" ? MBAP_BYTES + 6 : RTU_REQUEST_BYTES;
  let pending: Buffer = Buffer.alloc(0);
  // A master may drop its connection at any moment.
  stream.on("error", () => undefined);
  stream.on("data", (chunk: Buffer) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= length) {
      const bytes = pending.subarray(0, length);
      const sound = framing === "tcp" ? bytes.readUInt32BE(2) === 6 : withCrc(bytes, 0, 6).equals(bytes);
      pending = pending.subarray(sound ? length : 1);
      if (!sound) continue;
      const request = {
        unit: bytes.readUInt8(skipped),
        functionCode: bytes.readUInt8(skipped + 1),
        start: bytes.readUInt16BE(skipped + 2),
        size: bytes.readUInt16BE(skipped + 4),
        bytes,
      };
      const map = device(request.unit, request);
      if (map === undefined) continue;
      const frame = withCrc(answer(request, map));
      const reply = framing === "tcp" ? asTcp(frame, bytes.readUInt16BE(0)) : frame;
      if (send) send(reply, request, stream);
      else stream.write(reply);
    }
  });
}

function answer({ unit, functionCode, start, size }: ModbusRequest, map: ModbusMap | number): Buffer {
  const exception = (code: number): Buffer => Buffer.from([unit, functionCode | 0x80, code]);
  const table = TABLES[functionCode - 1];
  if (typeof map === "number") return exception(map);
  if (!table) return exception(1);
  const bits = holdsBits(table);
  if (size < 1 || size > (bits ? 2000 : 125)) return exception(3);
  const data = Buffer.alloc(bits ? Math.ceil(size / 8) : 2 * size);
  for (let i = 0; i < size; i++) {
    const value = map[table]?.[start + i];
    if (value === undefined) return exception(2);
    if (!bits) data.writeUInt16BE(Math.round(Number(value)) & 0xffff, 2 * i);
    else if (value) data.writeUInt8(data.readUInt8(i >> 3) | (1 << (i & 7)), i >> 3);
  }
  return Buffer.concat([Buffer.from([unit, functionCode, data.length]), data]);
}

/** A float32's two registers, high word first. */
export function floatWords(value: number): [high: number, low: number] {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return [bytes.readUInt16BE(0), bytes.readUInt16BE(2)];
}
