/** What a stretch of transport stream holds. It is read as it arrives, and none of it is kept. */
import { type Section, SectionJoiner, Table } from "./sections.js";
import {
  channelsOf,
  type ElementaryStream,
  PAT,
  PMT_TABLE_ID,
  programsOf,
  streamsOf,
  VCT,
  type VirtualChannel,
} from "./tables.js";
import { type Codec, findPicture, type Picture, VIDEO_CODECS } from "./video.js";

const PACKET_BYTES = 188;
const SYNC = 0x47;
const NULL_PID = 0x1fff;
/** The size is given ahead of a picture's data, so only the start of each is searched. */
const HEAD_PACKETS = 12;
/** Far more than a multiplex has room for. They bound what a damaged or hostile stream can make us hold. */
const MOST_PROGRAMS = 256;
const MOST_VIDEO_PIDS = 64;
const MOST_CHANNEL_TABLES = 16;

export interface Flow {
  clearPackets: number;
  scrambledPackets: number;
  /** Starts of unscrambled video PES packets: as a rule, one a picture. */
  videoStarts: number;
  /** As each codec would read it, since the PMT that names the codec may come later. */
  pictures: Map<Codec, Picture>;
}

interface PidState extends Flow {
  counter?: number;
  repeated: boolean;
  head?: Buffer[];
  joiner?: SectionJoiner;
}

export class Multiplex {
  bytes = 0;
  packets = 0;
  patCount = 0;
  continuityErrors = 0;
  /** Packets that the demodulator marked as beyond repair. */
  transportErrors = 0;
  crcErrors = 0;
  readonly pat = new Table(programsOf);
  /** By programme number. */
  readonly pmts = new Map<number, ElementaryStream[]>();

  private readonly pids = new Map<number, PidState>();
  /** By table id and TSID. */
  private readonly vcts = new Map<number, Table<VirtualChannel>>();
  private videoPids = 0;
  private rest: Buffer = Buffer.alloc(0);
  private inStep = false;

  constructor() {
    this.expectSections(PAT.pid);
    this.expectSections(VCT.pid);
  }

  /** The one that a television would use. Some encoders send a cable table beside it, or pass on another station's. */
  get vct(): Table<VirtualChannel> {
    const rank = ([key, { extension }]: [number, Table<VirtualChannel>]): number =>
      2 * Number(key >> 16 === VCT.terrestrialId) + Number(extension === this.pat.extension);
    const telling = [...this.vcts].filter(([key, { entries }]) => key >> 16 === VCT.terrestrialId || entries.length);
    return telling.sort((a, b) => rank(b) - rank(a))[0]?.[1] ?? new Table(channelsOf);
  }

  flowOf(pid: number): Flow | undefined {
    return this.pids.get(pid);
  }

  /** Takes bytes cut anywhere. */
  push(chunk: Buffer): void {
    this.bytes += chunk.length;
    const bytes = this.rest.length ? Buffer.concat([this.rest, chunk]) : chunk;
    let at = 0;
    while (at + (this.inStep ? 1 : 4) * PACKET_BYTES <= bytes.length) {
      // One sync byte may be chance; four in step are not.
      this.inStep =
        bytes[at] === SYNC && (this.inStep || [1, 2, 3].every((n) => bytes[at + n * PACKET_BYTES] === SYNC));
      if (this.inStep) this.take(bytes.subarray(at, at + PACKET_BYTES));
      at += this.inStep ? PACKET_BYTES : 1;
    }
    this.rest = bytes.subarray(at);
  }

  private take(packet: Buffer): void {
    this.packets++;
    const header = packet.readUInt32BE(0);
    if (header & 0x800000) {
      this.transportErrors++;
      return;
    }
    const pid = (header >> 8) & 0x1fff;
    if (pid === NULL_PID) return;
    const state = this.stateOf(pid);
    const adaptationBytes = header & 0x20 ? 1 + packet.readUInt8(4) : 0;
    const announcesBreak = adaptationBytes > 1 && (packet.readUInt8(5) & 0x80) !== 0;
    if (announcesBreak) state.counter = undefined;
    const payload = packet.subarray(4 + adaptationBytes);
    // An encoder with no input may go on sending its clock alone, in packets with no payload.
    if (!(header & 0x10) || !this.isNew(state, header & 0xf) || payload.length === 0) return;

    const starts = (header & 0x400000) !== 0;
    if (header & 0xc0) state.scrambledPackets++;
    else if (state.joiner) state.joiner.push(payload, starts);
    else this.takeElementary(state, payload, starts);
  }

  /** Counts a break in the sequence. A packet may be sent twice, but no more. */
  private isNew(state: PidState, counter: number): boolean {
    const repeated = counter === state.counter;
    const inOrder = state.counter === undefined || counter === ((state.counter + 1) & 0xf);
    if (!inOrder && (!repeated || state.repeated)) {
      this.continuityErrors++;
      state.joiner?.drop();
      state.head = undefined;
    }
    // Some inserters never count. Their tables are still good, and are only errors in the count.
    const isCopy = repeated && !state.repeated;
    state.counter = counter;
    state.repeated = repeated;
    return !isCopy;
  }

  private takeElementary(state: PidState, payload: Buffer, starts: boolean): void {
    if (starts) this.searchHead(state);
    const startsVideo = starts && payload.length >= 9 && payload.readUInt32BE(0) >>> 4 === 0x1e;
    if (startsVideo && payload.readUInt8(6) & 0x30) {
      state.scrambledPackets++;
      return;
    }
    state.clearPackets++;
    if (startsVideo && (state.videoStarts > 0 || this.videoPids++ < MOST_VIDEO_PIDS)) {
      state.videoStarts++;
      state.head = [];
    }
    state.head?.push(Buffer.from(payload));
    if (state.head?.length === HEAD_PACKETS) this.searchHead(state);
  }

  private searchHead(state: PidState): void {
    if (!state.head) return;
    const pes = Buffer.concat(state.head);
    state.head = undefined;
    const video = pes.subarray(9 + pes.readUInt8(8));
    for (const codec of new Set(VIDEO_CODECS.values())) {
      const picture = findPicture(codec, video);
      if (picture) state.pictures.set(codec, picture);
    }
  }

  private takeSection(pid: number, section: Section): void {
    if (pid === PAT.pid && section.tableId === PAT.tableId) {
      if (section.number === 0) this.patCount++;
      this.pat.add(section);
      for (const { pmtPid } of programsOf(section.body)) this.expectSections(pmtPid);
    } else if (pid === VCT.pid && VCT.tableIds.includes(section.tableId)) {
      // A/65 has receivers discard a table whose protocol version is not 0.
      if (section.body[0] !== 0) return;
      const key = (section.tableId << 16) | section.extension;
      if (!this.vcts.has(key) && this.vcts.size < MOST_CHANNEL_TABLES) this.vcts.set(key, new Table(channelsOf));
      this.vcts.get(key)?.add(section);
    } else if (
      section.tableId === PMT_TABLE_ID &&
      (this.pmts.has(section.extension) || this.pmts.size < MOST_PROGRAMS)
    ) {
      this.pmts.set(section.extension, streamsOf(section.body));
    }
  }

  private expectSections(pid: number): void {
    this.stateOf(pid).joiner ??= new SectionJoiner(
      (section) => this.takeSection(pid, section),
      () => this.crcErrors++,
    );
  }

  private stateOf(pid: number): PidState {
    let state = this.pids.get(pid);
    if (!state) {
      state = { clearPackets: 0, scrambledPackets: 0, videoStarts: 0, pictures: new Map(), repeated: false };
      this.pids.set(pid, state);
    }
    return state;
  }
}
