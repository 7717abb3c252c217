/** The picture's size from the headers of MPEG-2 video, H.264 and HEVC. No picture is decoded. */

export interface Picture {
  width: number;
  height: number;
  interlaced: boolean;
}

export interface Codec {
  name: string;
  /** Reads the unit that follows a start code, if it is the one that holds the size. */
  pictureIn?: (unit: Buffer) => Picture | undefined;
}

const MPEG_2: Codec = { name: "MPEG-2", pictureIn: mpeg2Picture };

/** By the PMT's stream type. */
export const VIDEO_CODECS = new Map<number, Codec>([
  [0x01, MPEG_2],
  [0x02, MPEG_2],
  [0x10, { name: "MPEG-4" }],
  [0x1b, { name: "H.264", pictureIn: h264Picture }],
  [0x24, { name: "HEVC", pictureIn: hevcPicture }],
  [0x33, { name: "VVC" }],
]);

const START_CODE = Buffer.from([0, 0, 1]);
const LONGEST_SIDE = 16384;

export function findPicture(codec: Codec, bytes: Buffer): Picture | undefined {
  for (let at = bytes.indexOf(START_CODE); at >= 0; at = bytes.indexOf(START_CODE, at + 3)) {
    try {
      const picture = codec.pictureIn?.(bytes.subarray(at + 3));
      if (picture && [picture.width, picture.height].every((side) => side >= 16 && side <= LONGEST_SIDE))
        return picture;
    } catch (error) {
      // A header that is cut short tells nothing; it will come again.
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

function mpeg2Picture(unit: Buffer): Picture | undefined {
  if (unit[0] !== 0xb3) return undefined;
  const size = unit.readUIntBE(1, 3);
  const next = unit.indexOf(START_CODE) + 3;
  const isExtension = unit[next] === 0xb5 && unit.readUInt8(next + 1) >> 4 === 1;
  return { width: size >> 12, height: size & 0xfff, interlaced: isExtension && !(unit.readUInt8(next + 2) & 0x08) };
}

/** Reads a parameter set, stepping over the bytes that keep start codes out of it. Throws RangeError at its end. */
class Bits {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  read(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      const byte = this.at >> 3;
      if (this.at % 8 === 0 && byte >= 2 && this.bytes.readUIntBE(byte - 2, 3) === 3) this.at += 8;
      value = value * 2 + ((this.bytes.readUInt8(this.at >> 3) >> (7 - (this.at % 8))) & 1);
      this.at++;
    }
    return value;
  }

  /** An exponential Golomb code. */
  unsigned(): number {
    let zeros = 0;
    while (this.read(1) === 0) zeros++;
    return 2 ** zeros - 1 + this.read(zeros);
  }

  signed(): number {
    const code = this.unsigned();
    return code % 2 ? (code + 1) / 2 : -code / 2;
  }

  skipCodes(count: number): void {
    for (let i = 0; i < count; i++) this.unsigned();
  }
}

/** The coded size less its margins, which are counted in chroma samples. */
function cropped(bits: Bits, coded: Picture, chromaFormat: number, rowsPerUnit = 1): Picture {
  if (!bits.read(1)) return coded;
  const across = (bits.unsigned() + bits.unsigned()) * (chromaFormat === 1 || chromaFormat === 2 ? 2 : 1);
  const down = (bits.unsigned() + bits.unsigned()) * (chromaFormat === 1 ? 2 : 1) * rowsPerUnit;
  return { ...coded, width: coded.width - across, height: coded.height - down };
}

const H264_PROFILES_WITH_CHROMA = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];

/** The sequence parameter set: ITU-T H.264, 7.3.2.1.1. */
function h264Picture(unit: Buffer): Picture | undefined {
  if (((unit[0] ?? 0) & 0x9f) !== 7) return undefined;
  const bits = new Bits(unit.subarray(1));
  const profile = bits.read(24) >> 16;
  bits.skipCodes(1);
  let chromaFormat = 1;
  if (H264_PROFILES_WITH_CHROMA.includes(profile)) {
    chromaFormat = bits.unsigned();
    if (chromaFormat === 3) bits.read(1);
    bits.skipCodes(2);
    bits.read(1);
    if (bits.read(1)) skipScalingLists(bits, chromaFormat === 3 ? 12 : 8);
  }
  bits.skipCodes(1);
  const orderType = bits.unsigned();
  if (orderType === 0) bits.skipCodes(1);
  if (orderType === 1) {
    bits.read(1);
    bits.skipCodes(2);
    bits.skipCodes(bits.unsigned());
  }
  bits.skipCodes(1);
  bits.read(1);
  const width = (bits.unsigned() + 1) * 16;
  const rows = (bits.unsigned() + 1) * 16;
  const fields = bits.read(1) ? 1 : 2;
  bits.read(fields);
  return cropped(bits, { width, height: rows * fields, interlaced: fields === 2 }, chromaFormat, fields);
}

function skipScalingLists(bits: Bits, lists: number): void {
  for (let list = 0; list < lists; list++) {
    if (!bits.read(1)) continue;
    for (let i = 0, scale = 8; i < (list < 6 ? 16 : 64) && scale !== 0; i++) scale = (scale + bits.signed()) & 0xff;
  }
}

const FIELD_HEIGHTS = [240, 288, 540];

/** The base layer's sequence parameter set: ITU-T H.265, 7.3.2.2 and 7.3.3. */
function hevcPicture(unit: Buffer): Picture | undefined {
  if (unit[0] !== 33 << 1 || unit[1] !== 1) return undefined;
  const bits = new Bits(unit.subarray(2));
  const subLayers = (bits.read(8) >> 1) & 7;
  bits.read(40);
  const interlaced = bits.read(2) === 0b01;
  bits.read(54);
  const present = Array.from({ length: subLayers ? 8 : 0 }, () => bits.read(2)).slice(0, subLayers);
  for (const flags of present) bits.read((flags & 2 ? 88 : 0) + (flags & 1 ? 8 : 0));
  bits.skipCodes(1);
  const chromaFormat = bits.unsigned();
  if (chromaFormat === 3) bits.read(1);
  const picture = cropped(bits, { width: bits.unsigned(), height: bits.unsigned(), interlaced }, chromaFormat);
  // HEVC may code each field as a picture of its own, so that 480i shows as 240 lines.
  return interlaced && FIELD_HEIGHTS.includes(picture.height) ? { ...picture, height: picture.height * 2 } : picture;
}
