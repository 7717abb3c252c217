/** From what a sample held to the meter's readings. */
import { DeviceError, type Reading } from "../contract.js";
import type { Multiplex } from "./multiplex.js";
import { type Picture, VIDEO_CODECS } from "./video.js";

/** Each reading's name and unit. */
export const UNITS = {
  program_present: "",
  video_height: "lines",
  tsid: "",
  vct_tsid: "",
  short_name: "",
  continuity_errors: "",
  transport_errors: "",
  crc_errors: "",
  signal_strength: "%",
  signal_quality: "%",
  symbol_quality: "%",
};

export type ReadingName = keyof typeof UNITS;
type Known = Extract<Reading, { value: number }>;
export type Values = Partial<Record<ReadingName, Pick<Known, "value" | "text"> & Partial<Pick<Known, "quality">>>>;

/** About a second of ATSC, by its tables or by its bit rate: enough to say that something is absent. */
const ENOUGH_PATS = 10;
const ENOUGH_PACKETS = 12_000;
/** One start could be the last picture of an encoder that has stopped. */
const LEAST_VIDEO_STARTS = 2;
const MOST_LISTED = 4;
const MOST_NAMES = 32;

/** Every reading, each unknown unless it has a value. */
export function readingsOf(values: Values, whyUnknown?: string): Reading[] {
  return Object.entries(UNITS).map(([name, unit]): Reading => {
    const known = values[name as ReadingName];
    if (known) return { name, unit, quality: "good", ...known };
    return { name, unit, quality: "unknown", value: null, ...(whyUnknown && { text: whyUnknown }) };
  });
}

export function formatTsid(tsid: number): string {
  return `${tsid} (0x${tsid.toString(16).toUpperCase().padStart(4, "0")})`;
}

interface Video {
  codec: string;
  picture: Picture | undefined;
}

/** `lasted` says that the stream kept coming through the sample's time. */
export function valuesOf(multiplex: Multiplex, lasted: boolean): Values {
  const { pat, vct, packets } = multiplex;
  if (packets === 0) {
    throw new DeviceError(
      "garbled",
      "What arrived is not an MPEG transport stream of 188-byte packets. Check the URL.",
    );
  }
  const enough = lasted || multiplex.patCount >= ENOUGH_PATS || packets >= ENOUGH_PACKETS;
  const programs = pat.entries.map(({ number }) => videoOf(multiplex, number));
  const free = programs.filter((program) => typeof program !== "string");
  if (free.length === 0 && !enough) {
    throw new DeviceError("closed", `The stream stopped after ${packets} packets, too few to say what it carries.`);
  }

  const values: Values = {
    program_present: free.length
      ? { value: 1, text: `${free.length} of ${programs.length} with unscrambled video` }
      : { value: 0, text: whyNone(multiplex, programs as string[]) },
    video_height: heightOf(free),
    continuity_errors: { value: multiplex.continuityErrors },
    transport_errors: { value: multiplex.transportErrors },
    crc_errors: { value: multiplex.crcErrors },
  };
  if (pat.extension !== undefined) values.tsid = { value: pat.extension, text: formatTsid(pat.extension) };
  if (vct.extension !== undefined) {
    values.vct_tsid = { value: vct.extension, text: formatTsid(vct.extension) };
    // The table may also list a sister station's channels, which do not name this one.
    const here = vct.entries.filter(({ tsid }) => tsid === vct.extension || tsid === pat.extension);
    const names = (here.length ? here : vct.entries).slice(0, MOST_NAMES).map((channel) => channel.shortName);
    values.short_name = { value: names.length, text: names.join(", ") };
  } else if (enough && pat.extension !== undefined && multiplex.crcErrors + multiplex.transportErrors === 0) {
    values.short_name = { value: 0, text: "" };
  }
  return values;
}

/** A programme's video, or why there is none to watch. */
function videoOf(multiplex: Multiplex, number: number): Video | string {
  const streams = multiplex.pmts.get(number);
  if (!streams) return `programme ${number} has no PMT`;
  let why = `programme ${number} has no video stream`;
  for (const { type, pid } of streams) {
    const [codec, flow] = [VIDEO_CODECS.get(type), multiplex.flowOf(pid)];
    if (!codec) continue;
    if (flow && flow.videoStarts >= LEAST_VIDEO_STARTS && flow.clearPackets > flow.scrambledPackets) {
      return { codec: codec.name, picture: flow.pictures.get(codec) };
    }
    why = flow?.scrambledPackets ? `programme ${number} is scrambled` : `programme ${number} sends no pictures`;
  }
  return why;
}

function whyNone(multiplex: Multiplex, reasons: readonly string[]): string {
  if (multiplex.transportErrors * 2 > multiplex.packets) return "most packets arrive damaged";
  if (multiplex.pat.extension === undefined) {
    return `the stream has no programme table (PAT)${multiplex.crcErrors ? " with a good CRC" : ""}`;
  }
  if (reasons.length === 0) return "the programme table (PAT) is empty";
  const more = reasons.length > MOST_LISTED ? [`${reasons.length - MOST_LISTED} more have nothing to watch`] : [];
  return [...reasons.slice(0, MOST_LISTED), ...more].join("; ");
}

/** The best free programme's. It is only a lower bound while another's size is unknown. */
function heightOf(free: readonly Video[]): Values["video_height"] {
  const [best] = free.toSorted((a, b) => (b.picture?.height ?? 0) - (a.picture?.height ?? 0));
  if (!best?.picture) return undefined;
  const { width, height, interlaced } = best.picture;
  return {
    value: height,
    quality: free.every((video) => video.picture) ? "good" : "above",
    text: `${width}x${height}${interlaced ? "i" : "p"} ${best.codec}`,
  };
}
