/** Tables travel as sections, cut across packets at will and closed by a CRC (ISO/IEC 13818-1, 2.4.4). */

export interface Section {
  tableId: number;
  /** The TSID in a PAT or virtual channel table; the programme's number in a PMT. */
  extension: number;
  version: number;
  number: number;
  /** Between the header and the CRC. */
  body: Buffer;
}

const HEADER_BYTES = 8;
const CRC_BYTES = 4;
const STUFFING = 0xff;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** Not zlib's CRC-32: this one is unreflected, and is 0 over a whole, sound section. */
function crc32(bytes: Uint8Array): number {
  return bytes.reduce((crc, byte) => (crc << 8) ^ (CRC_TABLE[(crc >>> 24) ^ byte] as number), -1);
}

/** Joins one PID's packets into sections. It holds at most one, whose length field has 12 bits. */
export class SectionJoiner {
  private held: Buffer | undefined;

  constructor(
    private readonly onSection: (section: Section) => void,
    private readonly onBadCrc: () => void,
  ) {}

  push(payload: Buffer, starts: boolean): void {
    if (starts) {
      const start = 1 + payload.readUInt8(0);
      this.add(payload.subarray(1, start));
      this.held = Buffer.alloc(0);
      this.add(payload.subarray(start));
    } else {
      this.add(payload);
    }
  }

  /** A packet was lost, so the section in hand can never be whole. */
  drop(): void {
    this.held = undefined;
  }

  private add(bytes: Buffer): void {
    if (!this.held) return;
    let rest = Buffer.concat([this.held, bytes]);
    while (rest.length >= 3 && rest[0] !== STUFFING) {
      const length = 3 + (rest.readUInt16BE(1) & 0xfff);
      if (rest.length < length) break;
      this.finish(rest.subarray(0, length));
      rest = rest.subarray(length);
    }
    this.held = rest.length === 0 || rest[0] === STUFFING ? undefined : rest;
  }

  private finish(bytes: Buffer): void {
    const hasCrc = (bytes.readUInt8(1) & 0x80) !== 0;
    if (!hasCrc) return;
    if (bytes.length < HEADER_BYTES + CRC_BYTES || crc32(bytes) !== 0) return this.onBadCrc();
    const inForce = (bytes.readUInt8(5) & 1) !== 0;
    if (!inForce) return;
    this.onSection({
      tableId: bytes.readUInt8(0),
      extension: bytes.readUInt16BE(3),
      version: (bytes.readUInt8(5) >> 1) & 0x1f,
      number: bytes.readUInt8(6),
      body: bytes.subarray(HEADER_BYTES, -CRC_BYTES),
    });
  }
}

/** A table's sections. A new version replaces them all. */
export class Table<Entry> {
  extension: number | undefined;
  private version: number | undefined;
  private readonly sections = new Map<number, Entry[]>();

  constructor(private readonly entriesOf: (body: Buffer) => Entry[]) {}

  add(section: Section): void {
    if (section.version !== this.version || section.extension !== this.extension) this.sections.clear();
    this.version = section.version;
    this.extension = section.extension;
    this.sections.set(section.number, this.entriesOf(section.body));
  }

  get entries(): Entry[] {
    return [...this.sections].sort(([a], [b]) => a - b).flatMap(([, entries]) => entries);
  }
}
