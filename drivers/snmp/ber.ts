/** Just enough BER to take an SNMP message apart, however oddly its values are written, and put it together again. */

export interface Element {
  tag: number;
  /** A view of the bytes that were given. */
  body: Buffer;
}

export interface CommunityMessage {
  version: Element;
  community: Element;
  pduTag: number;
  /** The request id, the error status and index, and the list of values. */
  fields: Element[];
}

export const [OCTET_STRING, SEQUENCE] = [0x04, 0x30];

/** Those that are whole. */
export function elementsOf(bytes: Buffer = Buffer.alloc(0)): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at + 2 <= bytes.length;) {
    const first = bytes.readUInt8(at + 1);
    const start = at + 2 + (first & 0x80 ? first & 0x7f : 0);
    const length = first & 0x80 ? bytes.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0) : first;
    if (start + length > bytes.length) break;
    elements.push({ tag: bytes.readUInt8(at), body: bytes.subarray(start, start + length) });
    at = start + length;
  }
  return elements;
}

export function bytesOf(...elements: Element[]): Buffer {
  const head = ({ tag, body }: Element): Buffer =>
    Buffer.of(tag, 0x83, body.length >> 16, body.length >> 8, body.length);
  return Buffer.concat(elements.flatMap((element) => [head(element), element.body]));
}

export const holding = (tag: number, ...elements: Element[]): Element => ({ tag, body: bytesOf(...elements) });

/** Undefined for anything but a whole message of version 1 or 2c. */
export function communityMessageOf(datagram: Buffer): CommunityMessage | undefined {
  const [version, community, pdu] = elementsOf(elementsOf(datagram)[0]?.body);
  const fields = elementsOf(pdu?.body);
  if (!version || community?.tag !== OCTET_STRING || !pdu || fields.length !== 4) return undefined;
  return { version, community, pduTag: pdu.tag, fields };
}

export function datagramOf({ version, community, pduTag, fields }: CommunityMessage): Buffer {
  return bytesOf(holding(SEQUENCE, version, community, holding(pduTag, ...fields)));
}
