/** IQ recordings as two-channel WAV or RF64, as SDR++, SDR#, SDRuno and HDSDR write them. */
import type { Datatype } from "../../../drivers/capture/datatypes.js";
import { InputError } from "../../base/errors.js";
import { parseHz } from "../../base/quantities.js";
import type { Source } from "../../base/source.js";
import { baseName, type Layout } from "./layout.js";

const MOST_CHUNKS = 64;
const EXTENSIBLE = 0xfffe;
/** By the format's tag and its bits. */
const TYPES: Record<string, Datatype> = {
  "1 8": "cu8",
  "1 16": "ci16_le",
  "1 32": "ci32_le",
  "3 32": "cf32_le",
  "3 64": "cf64_le",
};
/** In an `auxi` chunk, after the times of start and stop. */
const CENTRE_AT = 32;

export function wavLayout(source: Source, name: string): Layout {
  const chunks = new Map<string, Buffer>();
  for (let at = 12, count = 0; count < MOST_CHUNKS; count++) {
    const head = source.read(at, 8);
    if (head.length < 8) break;
    const [id, size] = [head.toString("latin1", 0, 4), head.readUInt32LE(4)];
    at += 8;
    if (id === "data") {
      const long = chunks.get("ds64");
      const stated = size === 0xffffffff ? (long && long.length >= 16 ? Number(long.readBigUInt64LE(8)) : 0) : size;
      // A recorder that is stopped short, or writes to a pipe, leaves the size at nought or at its most.
      const extent = stated ? { length: stated, leastSize: at + stated } : {};
      const centreHz = centreIn(chunks.get("auxi"), name);
      return { format: "IQ WAV", source, start: at, centreHz, ...extent, ...formatIn(chunks.get("fmt "), name) };
    }
    chunks.set(id, source.read(at, Math.min(size, 64)));
    at += size + (size % 2);
  }
  throw new InputError(
    `${name} is a WAV file that is truncated or damaged before its samples. Record or copy it again.`,
  );
}

function formatIn(chunk: Buffer | undefined, name: string): Pick<Layout, "datatype" | "sampleRateHz"> {
  if (!chunk || chunk.length < 16) throw new InputError(`${name} has no WAV format chunk. Record or copy it again.`);
  const [channels, bits] = [chunk.readUInt16LE(2), chunk.readUInt16LE(14)];
  if (channels !== 2) {
    throw new InputError(
      `${name} has ${channels} channel${channels === 1 ? "" : "s"}, and IQ has two. Record the baseband, not the audio.`,
    );
  }
  const tag = chunk.readUInt16LE(chunk.readUInt16LE(0) === EXTENSIBLE && chunk.length >= 26 ? 24 : 0);
  const datatype = TYPES[`${tag} ${bits}`];
  if (datatype) return { datatype, sampleRateHz: chunk.readUInt32LE(4) };
  throw new InputError(
    `${name} holds ${bits}-bit samples of WAV format ${tag}. Record as 8, 16 or 32-bit PCM, or as float.`,
  );
}

function centreIn(auxi: Buffer | undefined, name: string): number | undefined {
  // SDR Console keeps XML in a chunk of the same name.
  const isBinary = auxi && auxi.length >= CENTRE_AT + 4 && auxi.readUInt16LE(2) <= 12;
  const named = /(?<![\d.])\d{1,12}(?:\.\d{1,9})?[kMG]?Hz/i.exec(baseName(name))?.[0];
  return (isBinary && auxi.readUInt32LE(CENTRE_AT)) || (named ? parseHz(named) : undefined);
}
