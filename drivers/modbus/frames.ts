/** Finds a request's reply among whatever else is on the wire. Requests and replies are RTU frames throughout. */
import { DeviceError } from "../contract.js";
import type { Parser } from "../links/wire.js";

const EXCEPTION = 0x80;
/** Unit, function, and a byte count or an exception code. */
const HEAD_BYTES = 3;
const CRC_BYTES = 2;
/** Transaction id, protocol and length. */
const MBAP_BYTES = 6;
/** After the data, and counted in the length: a pad byte, say, or the CRC that a gateway left on. */
const MOST_STRAY_BYTES = 4;
export const SHORTEST_FRAME_BYTES = HEAD_BYTES + CRC_BYTES;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  return crc;
});

/** Zero over a whole, sound frame. */
function crc16(bytes: Buffer, start: number, end: number): number {
  let crc = 0xffff;
  for (let i = start; i < end; i++) crc = (crc >> 8) ^ (CRC_TABLE[(crc ^ (bytes[i] as number)) & 0xff] as number);
  return crc;
}

/** A copy of the bytes, with their CRC. */
export function withCrc(bytes: Buffer, start = 0, end = bytes.length): Buffer {
  const frame = Buffer.allocUnsafe(end - start + CRC_BYTES);
  frame.writeUInt16LE(crc16(bytes, start, end), bytes.copy(frame, 0, start, end));
  return frame;
}

export function asTcp(frame: Buffer, id: number): Buffer {
  const length = frame.length - CRC_BYTES;
  const packet = Buffer.allocUnsafe(MBAP_BYTES + length);
  packet.writeUInt16BE(id, 0);
  packet.writeUInt32BE(length, 2);
  frame.copy(packet, MBAP_BYTES, 0, length);
  return packet;
}

export function replyBytes(request: Buffer): number {
  const size = request.readUInt16BE(4);
  return SHORTEST_FRAME_BYTES + ((request[1] as number) <= 2 ? Math.ceil(size / 8) : 2 * size);
}

/** The length of the frame that starts here, if its head answers the request; otherwise 0. */
function answerBytes(request: Buffer, received: Buffer, at: number): number {
  if (received[at] !== request[0]) return 0;
  if (received[at + 1] === (request[1] as number) + EXCEPTION) return SHORTEST_FRAME_BYTES;
  const length = replyBytes(request);
  return received[at + 1] === request[1] && received[at + 2] === length - SHORTEST_FRAME_BYTES ? length : 0;
}

/** Skips an adapter's echo, noise and other units' frames. `damaged` hears of a whole reply with a bad CRC. */
export function rtuReply(request: Buffer, damaged?: () => void): Parser<Buffer> {
  return (received) => {
    let echoed = false;
    for (let at = 0; at + SHORTEST_FRAME_BYTES <= received.length; at++) {
      if (received[at] !== request[0]) continue;
      // An echo has a sound CRC, and at some addresses it, or its first seven bytes, is a well-formed reply.
      const seen = Math.min(request.length, received.length - at);
      if (!echoed && request.compare(received, at, at + seen, 0, seen) === 0) {
        echoed = true;
        at += seen - 1;
        continue;
      }
      const end = at + answerBytes(request, received, at);
      if (end === at || end > received.length) continue;
      if (crc16(received, at, end) === 0) return { value: Buffer.from(received.subarray(at, end)), usedBytes: end };
      if (end - at > SHORTEST_FRAME_BYTES) damaged?.();
    }
    return undefined;
  };
}

/**
 * Searches for the transaction id, so that neither a late reply nor stray bytes put the stream out of step.
 * With no id to go by, it takes the first frame that answers the request, as in RTU.
 */
export function tcpReply(request: Buffer, id?: number): Parser<Buffer> {
  return (received) => {
    for (let at = 0; at + MBAP_BYTES + HEAD_BYTES <= received.length; at++) {
      if ((id !== undefined && received.readUInt16BE(at) !== id) || received.readUIntBE(at + 2, 3) !== 0) continue;
      const start = at + MBAP_BYTES;
      const end = start + (received[start - 1] as number);
      const length = answerBytes(request, received, start);
      if (!length && id === undefined) continue;
      if (received[start] !== request[0]) {
        throw new DeviceError("garbled", `Unit ${received[start] as number} answered in its place.`);
      }
      const dataEnd = start + length - CRC_BYTES;
      // An exception holds no value to get wrong, and devices give it all sorts of lengths.
      if (length === SHORTEST_FRAME_BYTES) return { value: withCrc(received, start, dataEnd), usedBytes: dataEnd };
      // With no CRC, only what follows can show that a reply was cut short and run into the next.
      const runsOn = received.length >= end + 5 && received.readUIntBE(end + 2, 3) !== 0;
      if (runsOn || !length || end < dataEnd || end > dataEnd + MOST_STRAY_BYTES) {
        throw new DeviceError("garbled", "The reply has the wrong function or length.");
      }
      return end > received.length ? undefined : { value: withCrc(received, start, dataEnd), usedBytes: end };
    }
    return undefined;
  };
}
