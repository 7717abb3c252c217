/** SigMF 1.2 recordings: a pair of files, or an archive of them. */
import { z } from "zod";
import { bytesOf, DATATYPE_HINT, parseDatatype } from "../../../drivers/capture/datatypes.js";
import { InputError, messageOf } from "../../base/errors.js";
import type { Source } from "../../base/source.js";
import { baseName, type CaptureOptions, type Layout } from "./layout.js";
import { type Entry, entriesOf } from "./tar.js";

const MOST_META_BYTES = 16 * 2 ** 20;
const META = /\.sigmf-meta$/i;

const whole = z.int().min(0);
const segmentSchema = z.object({
  "core:sample_start": whole.default(0),
  "core:frequency": z.number().optional(),
  "core:global_index": whole.optional(),
  "core:header_bytes": whole.default(0),
});
const metaSchema = z.object({
  global: z.object({
    "core:datatype": z.string(),
    "core:sample_rate": z.number().optional(),
    "core:num_channels": whole.min(1).max(16).default(1),
    "core:offset": whole.default(0),
    "core:dataset": z.string().optional(),
    "core:trailing_bytes": whole.default(0),
    "core:metadata_only": z.boolean().optional(),
    "core:hw": z.string().optional().catch(undefined),
  }),
  captures: z.array(segmentSchema).default([]),
});
type Segment = z.output<typeof segmentSchema>;

/** The samples, and where they lie in their source. */
type Data = Pick<Layout, "source" | "start" | "length">;

function metaIn(bytes: Buffer, name: string): z.output<typeof metaSchema> {
  if (bytes.length > MOST_META_BYTES) throw new InputError(`${name} is over 16 MB. Remove its annotations.`);
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    const cause = messageOf(error).replace(/\p{Cc}/gu, " ");
    throw new InputError(`${name} is truncated, or is not SigMF metadata (${cause}). Record or copy it again.`);
  }
  const { data, error } = metaSchema.safeParse(json, {
    jitless: true,
    error: ({ input }) => (input === undefined ? "it is missing" : undefined),
  });
  if (data) return data;
  const [issue] = error.issues;
  throw new InputError(
    `${name} is not valid SigMF metadata. Correct ${issue?.path.join(" > ") || "it"}: ${issue?.message ?? ""}.`,
  );
}

/** Between one retune or gap and the next, the longest. Its `header_bytes` are all those before its samples. */
function longestRun(segments: readonly Segment[], samples: number): Segment & { end: number; runs: number } {
  const runs: Segment[] = [];
  const lost = (each: Segment): number => (each["core:global_index"] ?? NaN) - each["core:sample_start"];
  for (const segment of segments) {
    const last = runs.at(-1);
    const frequency = segment["core:frequency"] ?? last?.["core:frequency"];
    const isUnbroken = last && frequency === last["core:frequency"] && !(Math.abs(lost(segment) - lost(last)) > 0);
    if (isUnbroken && !segment["core:header_bytes"]) continue;
    const headers = segment["core:header_bytes"] + (last?.["core:header_bytes"] ?? 0);
    runs.push({ ...segment, "core:frequency": frequency, "core:header_bytes": headers });
  }
  const lengthOf = (run: Segment & { end: number }): number => Math.min(run.end, samples) - run["core:sample_start"];
  return runs
    .map((run, i) => ({ ...run, end: runs[i + 1]?.["core:sample_start"] ?? Infinity, runs: runs.length }))
    .reduce((best, run) => (lengthOf(run) > lengthOf(best) ? run : best));
}

function layoutOf(
  bytes: Buffer,
  metaName: string,
  stated: CaptureOptions,
  find: (name: string) => Data | undefined,
): Layout {
  const { global, captures } = metaIn(bytes, metaName);
  const typeName = global["core:datatype"];
  const datatype = stated.datatype ?? parseDatatype(typeName);
  if (!datatype) {
    const kind = /^r[fiu]\d/.test(typeName) ? "holds real samples, not I and Q" : "has an unknown core:datatype";
    throw new InputError(
      `${metaName} ${kind}: ${JSON.stringify(typeName.slice(0, 20))}. Record with ${DATATYPE_HINT}.`,
    );
  }
  if (global["core:metadata_only"])
    throw new InputError(`${metaName} is only metadata. Give a recording with its samples.`);
  const dataName = global["core:dataset"] ?? `${baseName(metaName).replace(META, "")}.sigmf-data`;
  const quoted = JSON.stringify(dataName.slice(0, 200));
  if (global["core:dataset"] !== undefined && /[/\\\p{Cc}]|^\.{0,2}$|^[a-z]:/iu.test(dataName)) {
    throw new InputError(
      `${metaName} names a file elsewhere, ${quoted}, which is not read. Put the samples in the same folder, and give core:dataset the bare name.`,
    );
  }
  const data = find(dataName);
  if (!data) throw new InputError(`${metaName} has no samples: ${quoted} is missing. Keep the two files together.`);

  const channels = global["core:num_channels"];
  const sampleBytes = 2 * channels * bytesOf(datatype);
  const size = (data.length ?? data.source.size ?? Infinity) - global["core:trailing_bytes"];
  // Some writers count from core:offset and some from nought.
  const origin = Math.min(global["core:offset"], captures[0]?.["core:sample_start"] ?? 0);
  const run = longestRun(captures.length ? captures : [segmentSchema.parse({})], origin + size / sampleBytes);
  const byteAt = (sample: number): number => run["core:header_bytes"] + Math.max(0, sample - origin) * sampleBytes;
  const from = byteAt(run["core:sample_start"]);
  const length = Math.max(0, Math.min(size, byteAt(run.end)) - from);
  const notes = [];
  if (run.runs > 1)
    notes.push(`The recording has ${run.runs} stretches between retunes or gaps, and the longest was read.`);
  if (channels > 1) notes.push(`The recording holds ${channels} receivers' samples, and the first's were read.`);
  return {
    format: "SigMF",
    source: data.source,
    start: data.start + from,
    length: Number.isFinite(length) ? length : undefined,
    leastSize: data.start + Math.max(data.length ?? 0, byteAt(captures.at(-1)?.["core:sample_start"] ?? 0)),
    datatype,
    channels,
    sampleRateHz: global["core:sample_rate"],
    centreHz: run["core:frequency"],
    instrument: global["core:hw"]?.replace(/\p{Cc}/gu, " ").slice(0, 200),
    notes,
  };
}

export function pairLayout(meta: Source, metaName: string, options: CaptureOptions): Layout {
  return layoutOf(meta.read(0, MOST_META_BYTES + 1), metaName, options, (name) => {
    const source = options.beside?.(name);
    return source && { source, start: 0 };
  });
}

/** Its first recording. */
export function archiveLayout(source: Source, options: CaptureOptions): Layout {
  const entries: Entry[] = [];
  const reader = entriesOf(source, options.name);
  // No further than need be: the next header may lie past gigabytes.
  const find = (matches: (path: string) => boolean): Entry | undefined => {
    for (let i = 0; ; i++) {
      const entry = entries[i] ?? (reader.next().value as Entry | undefined);
      if (!entry || matches((entries[i] = entry).path)) return entry;
    }
  };
  // macOS adds a "._" file beside each.
  const meta = find((path) => META.test(path) && !baseName(path).startsWith("._"));
  if (!meta) throw new InputError(`${options.name} is truncated, or holds no .sigmf-meta file. Make or copy it again.`);
  const folder = meta.path.slice(0, -baseName(meta.path).length);
  const bytes = source.read(meta.start, Math.min(meta.size, MOST_META_BYTES + 1));
  const label = `${options.name}/${baseName(meta.path).replace(/\p{Cc}/gu, " ")}`;
  const layout = layoutOf(bytes, label, options, (name) => {
    const entry = find((path) => path === folder + name);
    return entry && { source, start: entry.start, length: entry.size };
  });
  return { ...layout, format: "SigMF archive" };
}
