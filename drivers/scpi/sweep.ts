/** One sweep of a SCPI analyzer: apply the settings, trigger, and read back what was really used. */
import { isDeepStrictEqual } from "node:util";
import { type Clock, pause } from "../../src/base/clock.js";
import { averageInPower, evenlySpaced } from "../../src/base/decibels.js";
import { type Detector, DeviceError, type SweepRequest, type Trace } from "../contract.js";
import type { Link } from "../links/link.js";
import { attenuationFor, disturbed, type Points, segmentsOf, type Span, stitch } from "../sweeps.js";
import type { Dialect } from "./dialects.js";
import { detectorOf, levelsOf, unitOffsetDb } from "./replies.js";
import type { Session } from "./session.js";

const MOST_SEGMENTS = 16;
const FEWEST_POINTS = 101;
const WIDER_RBWS_HZ = [1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 1e6, 3e6];
/** A narrower video filter would average in decibels. */
const VBW_OVER_RBW = 10;
/** For the answers that wait on retuning or on formatting a trace. */
const SLOW_REPLY_MS = 5000;
const POLL_MS = 50;
/** At the mixer, so before the attenuation is added. */
const REFERENCE_LEVEL_DBM = -10;
const COMPRESSION_DBM = 0;
/** Ten watts in one point would burn any input out. */
const IMPOSSIBLE_DBM = 40;

/** What is known of an instrument, kept for all who share it. */
export interface Memory {
  /** As counted in its last trace, where the count cannot be set. */
  points?: number;
}

export interface Bench {
  link: Link;
  session: Session;
  dialect: Dialect;
  memory: Memory;
  clock: Clock;
  signal: AbortSignal;
  sweepTimeoutMs: number;
}

interface Settings {
  rbwHz: number;
  detector: Detector | null;
  attenuationDb: number | undefined;
}

interface Segment extends Points {
  settings: Settings;
  overloaded: boolean | undefined;
}

export async function sweep(bench: Bench, request: SweepRequest): Promise<Trace> {
  const { session, dialect, memory } = bench;
  session.send(...dialect.setup);
  const pointsOf = (): number => memory.points ?? dialect.mostPoints;
  const leastRbwHz = (request.stopHz - request.startHz) / (MOST_SEGMENTS * (pointsOf() - 1));
  const askedHz =
    request.rbwHz >= leastRbwHz ? request.rbwHz : (WIDER_RBWS_HZ.find((hz) => hz >= leastRbwHz) ?? leastRbwHz);
  session.set(dialect.rbw, Math.round(askedHz), dialect.hertz);
  session.set(dialect.vbw, Math.min(Math.round(askedHz * VBW_OVER_RBW), 1e6), dialect.hertz);
  const rbwHz = await session.number(`${dialect.rbw}?`, SLOW_REPLY_MS);
  const foundDb = await session.optionalNumber(dialect.attenuation && `${dialect.attenuation}?`);
  await attenuate(bench, attenuationFor(bench.link, request.attenuationDb, foundDb));

  const cover = async (): Promise<Segment[]> => {
    const segments: Segment[] = [];
    for (const span of segmentsOf(request, pointsOf(), Math.max(rbwHz, leastRbwHz))) {
      const wanted = Math.ceil((2 * (span.stopHz - span.startHz)) / rbwHz) + 1;
      session.set(dialect.start, span.startHz, dialect.hertz);
      session.set(dialect.stop, span.stopHz, dialect.hertz);
      session.set(dialect.points, Math.min(Math.max(wanted, FEWEST_POINTS), dialect.mostPoints));
      const segment = await sweepSegment(bench, request.average);
      if (!dialect.points || segment.levelDb.length <= wanted / 2) memory.points = segment.levelDb.length;
      segments.push(segment);
    }
    return segments;
  };
  const planned = pointsOf();
  const first = await cover();
  const isSparse = first.some(({ frequencyHz: [a = 0, b = 0] }) => b - a > rbwHz);
  const segments = isSparse && pointsOf() < planned ? await cover() : first;
  if (request.putBack && foundDb !== undefined) {
    await attenuate(bench, foundDb);
    // The answer shows that it was heard, before a short-lived program closes the connection.
    await session.optionalNumber(`${dialect.attenuation}?`);
  }
  return join(segments, request.average);
}

async function attenuate({ session, dialect }: Bench, wantedDb: number | undefined): Promise<void> {
  if (wantedDb === undefined) return;
  const offsetDb = unitOffsetDb(await session.optionalText(dialect.unitQuery)) ?? 0;
  session.send(dialect.manualAttenuation);
  // A value out of range is refused by some, and one between steps may be rounded down.
  const { attenuationStepDb: stepDb = 1, mostAttenuationDb = Infinity } = dialect;
  const attenuationDb = Math.min(stepDb * Math.ceil(wantedDb / stepDb), mostAttenuationDb);
  session.set(dialect.attenuation, attenuationDb);
  // A bare level is taken in the analyzer's own unit.
  session.set(dialect.referenceLevel, REFERENCE_LEVEL_DBM + attenuationDb + Math.round(offsetDb));
}

async function sweepSegment(bench: Bench, average: number): Promise<Segment> {
  const { session, dialect } = bench;
  let before = await readBack(bench);
  for (let attempt = 0; attempt < 2; attempt++) {
    const sweepMs = 1000 * ((await session.optionalNumber(dialect.sweepTimeQuery)) ?? 0);
    const sweeps: Float64Array[] = [];
    let overloaded: boolean | undefined;
    while (sweeps.length < average) {
      await trigger(bench, sweepMs);
      sweeps.push(levelsOf(await session.bytes(dialect.traceQuery, SLOW_REPLY_MS), dialect.encoding));
      const status = await session.optionalNumber(dialect.overloadQuery);
      if (status !== undefined) overloaded ||= (status & (dialect.overloadBits ?? -1)) !== 0;
    }
    const after = await readBack(bench);
    if (isDeepStrictEqual(before, after) && new Set(sweeps.map(({ length }) => length)).size === 1) {
      const { startHz, stopHz, offsetDb, ...settings } = after;
      const levelDb = inDbm(averageInPower(sweeps), offsetDb);
      return { frequencyHz: evenlySpaced(startHz, stopHz, levelDb.length), levelDb, settings, overloaded };
    }
    before = after;
  }
  throw disturbed();
}

function inDbm(levelDb: Float64Array, offsetDb: number | undefined): Float64Array {
  if (offsetDb) return levelDb.map((level) => level - offsetDb);
  if (offsetDb === 0 || !levelDb.some((level) => level > IMPOSSIBLE_DBM)) return levelDb;
  const fix = "Set its unit to dBm, and switch off any level offset.";
  throw new DeviceError("refused", `The analyzer's levels are too high to be dBm, and may be dBµV. ${fix}`);
}

async function readBack({ session, dialect }: Bench): Promise<Span & Settings & { offsetDb: number | undefined }> {
  const startHz = await session.number(`${dialect.start}?`, SLOW_REPLY_MS);
  const stopHz = await session.number(`${dialect.stop}?`);
  const rbwHz = await session.number(`${dialect.rbw}?`);
  if (!(stopHz > startHz && stopHz < 1e12 && rbwHz > 0 && rbwHz < 1e8)) {
    const found = `a range of ${startHz} to ${stopHz} Hz at an RBW of ${rbwHz} Hz`;
    throw new DeviceError("refused", `The analyzer reports ${found}. Check that it reaches this frequency.`);
  }
  const detector = detectorOf(
    await session.text(dialect.detectorQuery),
    await session.optionalText(dialect.averageTypeQuery),
  );
  const attenuationDb = await session.optionalNumber(dialect.attenuation && `${dialect.attenuation}?`);
  const offsetDb = unitOffsetDb(await session.optionalText(dialect.unitQuery));
  return { startHz, stopHz, rbwHz, detector, attenuationDb, offsetDb };
}

async function trigger({ session, dialect, clock, signal, sweepTimeoutMs }: Bench, sweepMs: number): Promise<void> {
  const startedMs = clock.monoMs();
  const tooSlow = `The analyzer's sweep takes over ${sweepTimeoutMs} ms. Shorten its sweep time, or raise sweepTimeout.`;
  if (sweepMs > sweepTimeoutMs) throw new DeviceError("timeout", tooSlow);
  session.send(dialect.trigger);
  while (((await session.number(dialect.doneQuery, sweepTimeoutMs)) & (dialect.doneBits ?? -1)) === 0) {
    if (clock.monoMs() > startedMs + sweepTimeoutMs) throw new DeviceError("timeout", tooSlow);
    await pause(clock, POLL_MS);
  }
  // From now and not from the trigger, which may have waited its turn in the instrument.
  await pause(clock, sweepMs, signal);
  if (signal.aborted) throw new DeviceError("closed", "The sweep was stopped.");
}

function join(segments: Segment[], sweeps: number): Trace {
  const { settings, overloaded } = segments[0] as Segment;
  if (segments.some((segment) => !isDeepStrictEqual(segment.settings, settings))) throw disturbed();
  return {
    ...stitch(segments),
    ...settings,
    unit: "dBm",
    sweeps,
    overloaded: segments.some((segment) => segment.overloaded) || overloaded,
    inputLimitDbm: settings.attenuationDb === undefined ? undefined : COMPRESSION_DBM + settings.attenuationDb,
  };
}
