/** A judged trace as something to draw: the dashboard and printed reports both start here. Pure. */
import type { Trace } from "../../drivers/contract.js";
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { maskLimitDb } from "../rules/masks.js";
import type { Assessment, JudgeOptions } from "./assessment.js";
import { correctionDb } from "./response.js";

export const MOST_PLOT_POINTS = 1600;
/** A file may span gigahertz. This much either side of the channel is drawn, and more only to reach the worst band. */
const REACH_HZ = 12e6;
const MASK_STEP_HZ = 250e3;
/** Past this, every mask is flat. */
const MASK_SLOPE_HZ = 6e6;

export type Responses = Pick<JudgeOptions, "sampleResponse" | "filterResponse">;

/** Frequencies rise. A null level is a break in the line. */
export interface Line {
  frequencyHz: number[];
  levelDb: (number | null)[];
}

export interface Plot {
  /**
   * `mask`: levels are dB relative to channel power, in 500 kHz, so a band is drawn at minus its `attenuationDb`.
   * `level`: there is no signal to refer to, so levels are in the trace's own unit, and there is no mask line.
   */
  scale: "mask" | "level";
  lowerEdgeHz: number;
  upperEdgeHz: number;
  trace: Line;
  /** Broken across the channel. */
  maskLine: Line;
  floor: Line;
  /** Its bands are those within the plot. */
  assessment: Assessment;
  settings: {
    instrument: string | null;
    unit: string | null;
    rbwHz: number | null;
    detector: string | null;
    attenuationDb: number | null;
    sweeps: number | null;
    /** Before thinning. */
    points: number;
  };
}

const rounded = (db: number): number | null => (Number.isFinite(db) ? Math.round(db * 100) / 100 : null);

/** The trace's levels with the responses applied, less a reference. */
export function relativeDb(trace: Trace, referenceDb: number, responses: Responses): Float64Array {
  const corrections = correctionDb(trace.frequencyHz, responses.sampleResponse, responses.filterResponse);
  return corrections.map((correction, i) => (trace.levelDb[i] as number) + correction - referenceDb);
}

/** Keeps the highest and lowest point of each run, so that no spur or notch is lost, and a break where it has one. */
function thin(hz: Float64Array, db: Float64Array, most: number): Line {
  const line: Line = { frequencyHz: [], levelDb: [] };
  const run = hz.length <= most ? 1 : Math.ceil(hz.length / Math.floor(most / 3));
  for (let start = 0; start < hz.length; start += run) {
    let [high, low, missing] = [-1, -1, -1];
    for (let i = start; i < Math.min(hz.length, start + run); i++) {
      const level = db[i] as number;
      if (Number.isNaN(level)) missing = i;
      else if (high < 0) high = low = i;
      else if (level > (db[high] as number)) high = i;
      else if (level < (db[low] as number)) low = i;
    }
    for (const i of new Set([high, low, missing].filter((index) => index >= 0).sort((a, b) => a - b))) {
      line.frequencyHz.push(Math.round(hz[i] as number));
      line.levelDb.push(rounded(db[i] as number));
    }
  }
  return line;
}

function maskLine({ channel, mask }: Assessment, startHz: number, stopHz: number): Line {
  const [lowHz, highHz] = [lowerEdgeHz(channel), upperEdgeHz(channel)];
  const limitAt = (offsetHz: number): number => maskLimitDb(mask, offsetHz / 1e6);
  const side = (roomHz: number): number[] => {
    const slope = Array.from({ length: MASK_SLOPE_HZ / MASK_STEP_HZ + 1 }, (_, k) => k * MASK_STEP_HZ);
    // Where the rule has a step, a second point draws it upright.
    const offsets = slope.flatMap((hz) => (Math.abs(limitAt(hz + 1) - limitAt(hz)) > 0.01 ? [hz, hz + 1] : [hz]));
    return [...offsets.filter((offsetHz) => offsetHz < roomHz), Math.max(0, roomHz)];
  };
  const [below, above] = [side(lowHz - startHz).reverse(), side(stopHz - highHz)];
  const limit = (offsetHz: number): number | null => rounded(-limitAt(offsetHz));
  return {
    frequencyHz: [...below.map((hz) => lowHz - hz), (lowHz + highHz) / 2, ...above.map((hz) => highHz + hz)],
    levelDb: [...below.map(limit), null, ...above.map(limit)],
  };
}

function floorLine({ floor, bands, referenceDb }: Assessment, startHz: number, stopHz: number): Line {
  if (!floor) return { frequencyHz: [], levelDb: [] };
  if (referenceDb === null)
    return { frequencyHz: [startHz, stopHz], levelDb: [0, 1].map(() => rounded(floor.levelDb)) };
  return { frequencyHz: bands.map((band) => band.centreHz), levelDb: bands.map((band) => rounded(-band.floorDb)) };
}

/** With no signal, all of the trace is drawn, to show where the signal is instead. */
function nearChannel(trace: Trace, { channel, worst, referenceDb }: Assessment): Trace {
  if (referenceDb === null) return trace;
  const reachHz = Math.max(REACH_HZ, (Math.abs(worst?.offsetMhz ?? 0) + 1) * 1e6);
  const start = trace.frequencyHz.findIndex((hz) => hz >= lowerEdgeHz(channel) - reachHz);
  const end = trace.frequencyHz.findLastIndex((hz) => hz <= upperEdgeHz(channel) + reachHz) + 1;
  return { ...trace, frequencyHz: trace.frequencyHz.subarray(start, end), levelDb: trace.levelDb.subarray(start, end) };
}

/** `responses` are those that the trace was judged with. */
export function plotOf(trace: Trace, judged: Assessment, responses: Responses = {}, most = MOST_PLOT_POINTS): Plot {
  const { channel, referenceDb } = judged;
  const near = nearChannel(trace, judged);
  const [startHz, stopHz] = [Math.round(near.frequencyHz[0] ?? 0), Math.round(near.frequencyHz.at(-1) ?? 0)];
  const bands = judged.bands.filter(({ centreHz }) => centreHz >= startHz && centreHz <= stopHz);
  const assessment = { ...judged, bands };
  const onMask = referenceDb !== null;
  return {
    scale: onMask ? "mask" : "level",
    lowerEdgeHz: lowerEdgeHz(channel),
    upperEdgeHz: upperEdgeHz(channel),
    trace: thin(near.frequencyHz, onMask ? relativeDb(near, referenceDb, responses) : near.levelDb, most),
    maskLine: onMask ? maskLine(assessment, startHz, stopHz) : { frequencyHz: [], levelDb: [] },
    floor: floorLine(assessment, startHz, stopHz),
    assessment,
    settings: {
      instrument: trace.instrument ?? null,
      unit: trace.unit,
      rbwHz: trace.rbwHz,
      detector: trace.detector,
      attenuationDb: trace.attenuationDb ?? null,
      sweeps: trace.sweeps ?? null,
      points: trace.frequencyHz.length,
    },
  };
}
