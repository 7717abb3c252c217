/** A modelled ATSC multiplex: one programme of grey MPEG-2 pictures, with its PAT, PMT and virtual channel table. */

/** What the multiplex carries. It is read afresh for each stretch, so a change takes effect at once. */
export interface StreamState {
  tsid: number;
  shortName: string;
  /** A multiple of 16. */
  lines: number;
  fault?: StreamFault;
}

export type StreamFault =
  /** The encoder has lost its input: the tables go on, with no pictures. */
  | "lost-programme"
  /** The exciter has lost its input, and sends null packets. */
  | "null-packets"
  | "scrambled"
  | "wrong-identity"
  | "no-psip"
  | "bad-crc"
  | "packet-loss"
  /** These two are the tuner's, and stop the stream. */
  | "busy-tuner"
  | "no-signal";

export const STRETCH_MS = 100;
const FRAMES_A_STRETCH = 3;
const TICKS_A_FRAME = 3000;
const WIDTH = 704;
const PROGRAM = 3;
const PIDS = { pat: 0, pmt: 0x30, video: 0x31, psip: 0x1ffb, null: 0x1fff };
const STRANGER = { tsid: 0x0bad, shortName: "WRONG" };

type Field = readonly [bits: number, value: number];

/** Fields end to end, padded with zeros to a whole byte. */
function pack(...fields: Field[]): Buffer {
  const bits = fields.map(([count, value]) => value.toString(2).padStart(count, "0")).join("");
  return Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
}

const words = (...values: number[]): Buffer => pack(...values.map((value): Field => [16, value]));

export function section(tableId: number, extension: number, body: Buffer, versionByte = 0xc1, number = 0): Buffer {
  const head = pack([8, tableId], [4, tableId < 0x40 ? 0xb : 0xf], [12, body.length + 9], [16, extension]);
  const bytes = Buffer.concat([head, Buffer.from([versionByte, number, number]), body]);
  let crc = 0xffffffff;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) crc = ((crc << 1) ^ ((crc >>> 31) ^ ((byte >> bit) & 1) ? 0x04c11db7 : 0)) >>> 0;
  }
  return Buffer.concat([bytes, pack([32, crc])]);
}

export function channelTable(tsid: number, channels: readonly { shortName: string; tsid: number }[]): Buffer {
  const entries = channels.flatMap((channel, i) => [
    Buffer.from(channel.shortName.padEnd(7, "\0").slice(0, 7), "utf16le").swap16(),
    // Virtual channel 27.n on 8-VSB; then a digital TV service that is neither hidden nor access-controlled.
    pack([4, 0xf], [10, 27], [10, i + 1], [8, 4], [32, 0]),
    words(channel.tsid, PROGRAM + i, 0x0dc2, i + 1, 0xfc00),
  ]);
  return section(0xc8, tsid, Buffer.concat([Buffer.from([0, channels.length]), ...entries, words(0xfc00)]));
}

/** One intra-coded picture with its sequence header (ISO/IEC 13818-2). Every block keeps the starting grey. */
function greyPicture(lines: number): Buffer {
  const unit = (code: number, ...fields: Field[]): Buffer => pack([24, 1], [8, code], ...fields);
  const macroblock: Field = [30, 0b1_1_10010_10010_10010_10010_0010_0010];
  const row = Array<Field>(WIDTH / 16).fill(macroblock);
  return Buffer.concat([
    unit(0xb3, [12, WIDTH], [12, lines], [4, 2], [4, 5], [18, 15_000], [1, 1], [10, 112], [3, 0]),
    unit(0xb5, [4, 1], [8, 0x48], [1, 1], [2, 1], [16, 0], [1, 1], [16, 0]),
    unit(0x00, [10, 0], [3, 1], [16, 0xffff], [1, 0]),
    unit(0xb5, [4, 8], [16, 0xffff], [2, 0], [2, 3], [10, 0b0100000110]),
    ...Array.from({ length: lines / 16 }, (_, i) => unit(i + 1, [5, 8], [1, 0], ...row)),
  ]);
}

export class SimulatedMultiplex {
  private readonly counters = new Map<number, number>();
  private frame = 0;
  private picture: { lines: number; bytes: Buffer } | undefined;

  constructor(private readonly state: StreamState) {}

  /** The next tenth of a second. It is not padded out to the ATSC bit rate. */
  next(): Buffer {
    const { fault } = this.state;
    if (fault === "null-packets") return Buffer.concat(this.packets(PIDS.null, Buffer.alloc(184 * 100, 0xff)));
    const packets = this.tables();
    for (let i = 0; i < FRAMES_A_STRETCH; i++) {
      const ticks = (this.frame++ * TICKS_A_FRAME) % 2 ** 30;
      packets.push(this.clockPacket(ticks));
      if (fault === "lost-programme") continue;
      const video = this.packets(PIDS.video, this.pes(ticks + TICKS_A_FRAME), fault === "scrambled");
      if (fault === "packet-loss" && i === 1) video.splice(-2, 1);
      packets.push(...video);
    }
    return Buffer.concat(packets);
  }

  /** Cuts a payload into packets, filling out the last with an adaptation field. */
  packets(pid: number, payload: Buffer, scrambled = false): Buffer[] {
    const packets: Buffer[] = [];
    for (let at = 0; at < payload.length; at += 184) {
      const part = payload.subarray(at, at + 184);
      const counter = ((this.counters.get(pid) ?? 15) + 1) % 16;
      this.counters.set(pid, counter);
      const packet = Buffer.alloc(188, 0xff);
      const flags = (scrambled ? 0x80 : 0) | (part.length < 184 ? 0x30 : 0x10);
      packet.set([0x47, (at === 0 ? 0x40 : 0) | (pid >> 8), pid & 0xff, flags | counter, 183 - part.length, 0]);
      packet.set(scrambled ? part.map((byte, i) => byte ^ (i * 73 + 41)) : part, 188 - part.length);
      packets.push(packet);
    }
    return packets;
  }

  private tables(): Buffer[] {
    const { fault } = this.state;
    const { tsid, shortName } = fault === "wrong-identity" ? STRANGER : this.state;
    const pmt = Buffer.concat([words(0xe000 | PIDS.video, 0xf000), pack([8, 2]), words(0xe000 | PIDS.video, 0xf000)]);
    const tables: [number, Buffer][] = [
      [PIDS.pat, section(0, tsid, words(PROGRAM, 0xe000 | PIDS.pmt))],
      [PIDS.pmt, section(2, PROGRAM, pmt)],
    ];
    if (fault !== "no-psip") tables.push([PIDS.psip, channelTable(tsid, [{ shortName, tsid }])]);
    return tables.flatMap(([pid, bytes]) => {
      if (fault === "bad-crc") bytes.writeUInt8(bytes.readUInt8(4) ^ 1, 4);
      return this.packets(pid, Buffer.concat([Buffer.from([0]), bytes]));
    });
  }

  private clockPacket(ticks: number): Buffer {
    const packet = Buffer.alloc(188, 0xff);
    const counter = this.counters.get(PIDS.video) ?? 15;
    pack([8, 0x47], [16, PIDS.video], [4, 2], [4, counter], [8, 183], [8, 0x10], [33, ticks], [15, 0x7e00]).copy(
      packet,
    );
    return packet;
  }

  private pes(ticks: number): Buffer {
    const { lines } = this.state;
    if (this.picture?.lines !== lines) this.picture = { lines, bytes: greyPicture(lines) };
    const time = pack([8, 0x21], [15, ticks >> 15], [1, 1], [15, ticks & 0x7fff], [1, 1]);
    return Buffer.concat([Buffer.from([0, 0, 1, 0xe0, 0, 0, 0x84, 0x80, 5]), time, this.picture.bytes]);
  }
}
