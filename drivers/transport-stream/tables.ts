/** The bodies of the PAT and PMT (ISO/IEC 13818-1) and of the virtual channel table (ATSC A/65). */

export const PAT = { pid: 0, tableId: 0 };
export const PMT_TABLE_ID = 2;
/** The terrestrial table and the cable one, which are laid out alike. */
export const VCT = { pid: 0x1ffb, tableIds: [0xc8, 0xc9], terrestrialId: 0xc8 };

export interface ProgramEntry {
  number: number;
  pmtPid: number;
}

export interface ElementaryStream {
  type: number;
  pid: number;
}

export interface VirtualChannel {
  shortName: string;
  /** Of the multiplex that carries it, which may be another. */
  tsid: number;
}

const pidAt = (body: Buffer, offset: number): number => body.readUInt16BE(offset) & 0x1fff;

export function programsOf(body: Buffer): ProgramEntry[] {
  const programs: ProgramEntry[] = [];
  for (let at = 0; at + 4 <= body.length; at += 4) {
    const number = body.readUInt16BE(at);
    // Number 0 points to the network table, and is no programme.
    if (number !== 0) programs.push({ number, pmtPid: pidAt(body, at + 2) });
  }
  return programs;
}

export function streamsOf(body: Buffer): ElementaryStream[] {
  const streams: ElementaryStream[] = [];
  const pastDescriptors = (at: number): number => at + 2 + (body.readUInt16BE(at) & 0xfff);
  if (body.length < 4) return streams;
  for (let at = pastDescriptors(2); at + 5 <= body.length; at = pastDescriptors(at + 3)) {
    streams.push({ type: body.readUInt8(at), pid: pidAt(body, at + 1) });
  }
  return streams;
}

export function channelsOf(body: Buffer): VirtualChannel[] {
  const channels: VirtualChannel[] = [];
  const count = body[1] ?? 0;
  for (let at = 2; channels.length < count && at + 32 <= body.length; at += 32 + (body.readUInt16BE(at + 30) & 0x3ff)) {
    const name = Buffer.from(body.subarray(at, at + 14))
      .swap16()
      .toString("utf16le");
    // Padded with NULs or spaces. Anyone with a transmitter chooses this text, and it ends up in messages.
    channels.push({ shortName: name.replace(/\0.*|\p{C}/gsu, "").trim(), tsid: body.readUInt16BE(at + 22) });
  }
  return channels;
}
