import { digitized, receive, type Reception } from "../../src/simulator/vsb.js";

export const CENTRE_HZ = 551e6;
export const TUNING = { sampleRateHz: 8e6, centreHz: CENTRE_HZ };

/** Of channel 27, and as short as will do. */
export const samplesOf = (reception: Partial<Reception> = {}) =>
  receive({ sampleRateHz: 8e6, seconds: 0.0025, snrDb: 33, ...reception });

export const cs16 = (reception: Partial<Reception> = {}) => digitized(samplesOf(reception), 16);

export const sigmfMeta = (
  global = {},
  captures: object[] = [{ "core:sample_start": 0, "core:frequency": CENTRE_HZ }],
) =>
  Buffer.from(
    JSON.stringify({
      global: { "core:datatype": "ci16_le", "core:sample_rate": 8e6, "core:version": "1.2.5", ...global },
      captures,
      annotations: [],
    }),
  );

const u32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer);

export const riffChunk = (id: string, body: Buffer, size = body.length) =>
  Buffer.concat([Buffer.from(id), u32(size), body, Buffer.alloc(body.length % 2)]);

export function wav(
  data: Buffer,
  { tag = 1, channels = 2, bits = 16, more = [], size = data.length, magic = "RIFF" } = {},
) {
  const format = Buffer.alloc(16);
  format.writeUInt16LE(tag, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(8e6, 4);
  format.writeUInt16LE(bits, 14);
  const chunks = [...more, riffChunk("fmt ", format), riffChunk("data", data, size)];
  return Buffer.concat([Buffer.from(magic), u32(0), Buffer.from("WAVE"), ...chunks]);
}

export function tar(entries: [path: string, body: Buffer, type?: string][]) {
  const blocks = entries.flatMap(([path, body, type = "0"]) => {
    const head = Buffer.alloc(512);
    head.write(path, 0, 100);
    head.write(body.length.toString(8).padStart(11, "0"), 124);
    head.write(type, 156);
    head.write("ustar\u000000", 257);
    return [head, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
