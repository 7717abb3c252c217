/** What the analyzer drivers share: covering a span in segments, and waiting on a slow instrument. */
import { DeviceError, type Trace } from "./contract.js";
import type { Link } from "./links/link.js";
import type { Parser, Wire } from "./links/wire.js";

export interface Span {
  startHz: number;
  stopHz: number;
}

export type Points = Pick<Trace, "frequencyHz" | "levelDb">;

/** A device that drips bytes for ever is given up on after this many waits. */
const MOST_WAITS = 600;

/** The fewest equal segments, sharing their ends, in which `points` lie no more than `stepHz` apart. */
export function segmentsOf({ startHz, stopHz }: Span, points: number, stepHz: number): Span[] {
  const count = Math.max(1, Math.ceil((stopHz - startHz) / ((points - 1) * stepHz)));
  const edgeHz = (k: number): number => Math.round(startHz + ((stopHz - startHz) * k) / count);
  return Array.from({ length: count }, (_, k) => ({ startHz: edgeHz(k), stopHz: edgeHz(k + 1) }));
}

/** Joins rising segments. Where they overlap, the earlier one stands. */
export function stitch(segments: readonly Points[]): Points {
  const frequencyHz = new Float64Array(segments.reduce((points, segment) => points + segment.frequencyHz.length, 0));
  const levelDb = new Float64Array(frequencyHz.length);
  let count = 0;
  for (const segment of segments) {
    const reachedHz = (frequencyHz[count - 1] ?? -Infinity) + 0.5;
    for (let i = 0; i < segment.frequencyHz.length; i++) {
      const hz = segment.frequencyHz[i] as number;
      if (hz <= reachedHz) continue;
      frequencyHz[count] = hz;
      levelDb[count++] = segment.levelDb[i] ?? NaN;
    }
  }
  return { frequencyHz: frequencyHz.subarray(0, count), levelDb: levelDb.subarray(0, count) };
}

// By link, since transmitters that share an analyzer each have a driver of their own.
const displacedDb = new WeakMap<Link, number | undefined>();

/** With none asked for, the operator's attenuation stands, and is put back if an earlier sweep changed it. */
export function attenuationFor(link: Link, askedDb?: number, foundDb?: number): number | undefined {
  const operatorsDb = displacedDb.get(link) ?? foundDb;
  displacedDb.set(link, askedDb === undefined ? undefined : operatorsDb);
  return askedDb ?? operatorsDb;
}

/** A device's text, fit to go into a message. */
export function quoted(text: string): string {
  return `"${text.slice(0, 80).replace(/[^ -~]/g, "?")}"`;
}

export function outOfRange(instrument: string, span: Span, reach: Span, fix: string): DeviceError {
  const shown = ({ startHz, stopHz }: Span): string => `${startHz / 1e6} to ${stopHz / 1e6} MHz`;
  return new DeviceError(
    "refused",
    `The ${instrument} covers ${shown(reach)}, and cannot sweep ${shown(span)}. ${fix}`,
  );
}

export function disturbed(): DeviceError {
  return new DeviceError("busy", "The analyzer's settings changed during the sweep. Is someone else using it?");
}

export function isTimeout(error: unknown): boolean {
  return error instanceof DeviceError && error.kind === "timeout";
}

/** Times out on silence and not on total time, since a long trace on a slow wire can take minutes. */
export async function readUntilSilent<T>(
  wire: Wire,
  parse: Parser<T>,
  silenceMs: number,
  maxBytes: number,
): Promise<T> {
  for (let waits = 1; ; waits++) {
    const heardMs = wire.heardMs;
    try {
      return await wire.read(parse, { timeoutMs: silenceMs, maxBytes });
    } catch (error) {
      if (!isTimeout(error) || wire.heardMs === heardMs || waits >= MOST_WAITS) throw error;
    }
  }
}

/** Holds the link for a whole sweep. A failure ends the connection, or a late reply would pass for the next one. */
export function holding<T>(link: Link, sweep: (wire: Wire) => Promise<T>): Promise<T> {
  return link.exclusive((wire) =>
    sweep(wire).catch((error: unknown) => {
      wire.reset();
      throw error;
    }),
  );
}
