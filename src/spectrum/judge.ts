/** Steps 5 to 7 of the verdict: from measured bands to pass, fail, inconclusive or no signal. */
import type { Detector, Trace } from "../../drivers/contract.js";
import { fromDb, toDb } from "../base/decibels.js";
import { InputError } from "../base/errors.js";
import { areAdjacent, CHANNEL_WIDTH_HZ, channelAt, channelWarning, lowerEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ, maskLimitDb } from "../rules/masks.js";
import * as advice from "./advice.js";
import { antennaDoubt, isFromAntenna } from "./antenna.js";
import type { Assessment, Band, Caveat, Doubt, JudgeOptions, Reason } from "./assessment.js";
import {
  allBands,
  isJudged,
  isMeasured,
  judgeBand,
  judgeWindows,
  mayHoldStation,
  reachesInto,
  spanOf,
  type Surroundings,
  worstOf,
} from "./bands.js";
import { warningsOf } from "./caveats.js";
import { TO_DBM } from "./instrument-limit.js";
import { measure, type Measurement } from "./measure.js";
import { canShowEmpty, findStations, type FoundStations } from "./stations.js";

export const BANDS_A_SIDE = 12;
/** Past this share of missing points, the channel's power is a guess. */
const MOST_CHANNEL_GAP = 0.05;
/** A station this far over the floor fails no band, but a window on its pilot can. */
const RAISED = 1.5;
export const BIASED_DETECTORS: readonly (Detector | null)[] = ["peak", "max-hold", "negative-peak", "normal"];
/** For the trace in linear power, which no result refers to. A new array each time costs more than filling it. */
const SCRATCH = new Float64Array(20_001);

/** Judges a trace against an emission mask. Pure: `check` and the daemon both call this. */
export function judge(trace: Trace, options: JudgeOptions): Assessment {
  if (trace.frequencyHz.length < 2) throw new InputError("A trace needs at least two points. Save the whole trace.");
  const { channel } = options;
  const points = trace.levelDb.length;
  const measured = measure(trace, options, points <= SCRATCH.length ? SCRATCH.subarray(0, points) : undefined);
  const declared = [...new Set(options.excludeChannels)];
  const found = findStations(measured.scene, suspects(measured, options));
  const signal = signalOf(measured, channel, found);
  const present = signal === "present";
  const neighbours = found.stations
    .filter((station) => station.channel !== channel)
    .map((station) => ({ channel: station.channel, power: measured.powerIn(station.channel) }));

  const excluded = declared.filter(
    (other) =>
      other !== channel &&
      (neighbours.some((neighbour) => neighbour.channel === other) ||
        !canShowEmpty(measured.scene.shown, other) ||
        mayHoldStation(measured, other, options.mask)),
  );
  const doubtOfAll = traceDoubt(trace, measured, found);
  const blamable = options.soleSignal ? neighbours.filter((other) => declared.includes(other.channel)) : neighbours;
  const around = { measured, mask: options.mask, neighbours: blamable, excluded, doubtOfAll };
  const { bands, windows } = present ? judgeAll(around, found, options) : { bands: [], windows: [] };
  const all = allBands({ bands, windows });
  const excludedChannels = excluded
    .filter((other) => bands.some((band) => reachesInto(other, band)))
    .sort((a, b) => a - b);
  const worst = worstOf(all, isJudged);
  const worstClear = worstOf(all, isMeasured);

  const others = neighbours.map((neighbour) => neighbour.channel);
  const { tuningErrorHz } = found;
  const reasons = present
    ? reasonsAgainstPass({
        trace,
        measured,
        options,
        bands: all,
        worst,
        excludedChannels,
        others,
        doubtOfAll,
        tuningErrorHz,
      })
    : [advice.noSignal(signal, channel, others, measured.scene.shown)];
  const estimate = options.filterResponse !== undefined;
  const caveats: Caveat[] = [];
  if (excludedChannels.length) caveats.push({ code: "excluded", channels: excludedChannels });
  if (estimate) caveats.push({ code: "estimate" });
  if (present && measured.channelGapShare > 0 && doubtOfAll !== "gap") caveats.push({ code: "channel-gap" });
  caveats.push(...measured.caveats);
  const oddChannel = channelWarning(channel);
  if (oddChannel) caveats.push({ code: "odd-channel", message: oddChannel });

  const channelPowerDb = signal === "unknown" ? null : toDb(measured.channelPower);
  const toDbm = trace.unit === null || trace.rbwHz === null ? undefined : TO_DBM[trace.unit];
  const { floor } = measured.scene;
  return {
    verdict: verdictOf(signal, reasons),
    channel,
    mask: options.mask,
    signal,
    channelPowerDbm: channelPowerDb === null || toDbm === undefined ? null : channelPowerDb + toDbm,
    channelPowerDb,
    referenceDb: present ? toDb((measured.channelPower * measured.noiseBandwidthHz) / MASK_BANDWIDTH_HZ) : null,
    marginDb: worst?.marginDb ?? null,
    marginIsLowerBound: worst !== null && (worst.nearFloor || doubtOfAll === "overload"),
    worst,
    worstClear,
    bands,
    windows,
    covered: spanOf(bands),
    floor: Number.isFinite(floor) ? { levelDb: toDb(floor), known: measured.floorKnown } : null,
    estimate,
    excludedChannels,
    otherStations: neighbours.map((neighbour) => ({
      channel: neighbour.channel,
      relativeDb: present ? toDb(neighbour.power / measured.channelPower) : null,
    })),
    reasons,
    caveats,
    warnings: warningsOf({ reasons, caveats }),
  };
}

function verdictOf(signal: Assessment["signal"], reasons: readonly Reason[]): Assessment["verdict"] {
  if (signal === "absent" || signal === "distorted") return "no-signal";
  if (reasons.some((reason) => reason.code === "violation")) return "fail";
  return reasons.length ? "inconclusive" : "pass";
}

function judgeAll(
  around: Surroundings,
  found: FoundStations,
  options: JudgeOptions,
): { bands: Band[]; windows: Band[] } {
  const { measured } = around;
  const bands = measured.bands.map((band) => judgeBand(band, around));
  const windows = judgeWindows(bands, around);
  const fails = allBands({ bands, windows }).some((band) => band.state === "fail");
  if (!fails || options.soleSignal || !isFromAntenna(measured, found, options)) return { bands, windows };
  const doubted = antennaDoubt(bands, measured, options.channel);
  return { bands: bands.map(doubted), windows: windows.map(doubted) };
}

function signalOf(
  measured: Measurement,
  channel: number,
  { stations, tuningErrorHz }: FoundStations,
): Assessment["signal"] {
  const { shown, floor, stepHz } = measured.scene;
  if (!measured.channelCovered || !(measured.channelPower > 0)) return "unknown";
  if (stations.some((station) => station.channel === channel)) return "present";
  if (measured.channelGapShare > MOST_CHANNEL_GAP || stepHz > MASK_BANDWIDTH_HZ) return "unknown";
  const lowHz = lowerEdgeHz(channel) + tuningErrorHz;
  // A mistuned filter or a poor receiver leaves no plateau, yet a transmitter is on the air. A skirt is far weaker.
  const meanFrom = (fromHz: number): number => shown.over(fromHz, fromHz + CHANNEL_WIDTH_HZ).mean || 0;
  const beside = Math.max(meanFrom(lowHz - CHANNEL_WIDTH_HZ), meanFrom(lowHz + CHANNEL_WIDTH_HZ));
  const wellUp = floor * fromDb(20);
  const middle = shown.over(lowHz + 2e6, lowHz + 4e6).mean;
  const holdsPower = meanFrom(lowHz) > Math.max(wellUp, beside) || middle > Math.max(wellUp, beside * fromDb(-20));
  return holdsPower ? "distorted" : "absent";
}

/** A doubt that hangs over every band. */
function traceDoubt(trace: Trace, measured: Measurement, found: FoundStations): Doubt | undefined {
  if (trace.overloaded) return "overload";
  if (found.tuningErrorHz !== 0) return "tuning";
  if (BIASED_DETECTORS.includes(trace.detector)) return "detector";
  return measured.channelGapShare > MOST_CHANNEL_GAP ? "gap" : undefined;
}

/** The channels in which a faint station would change the result: declared neighbours, and those where a band misses. */
function suspects(measured: Measurement, options: JudgeOptions): number[] {
  const channels = new Set(options.excludeChannels);
  for (const { power, offsetMhz, centreHz, surePower, floorPower } of measured.bands) {
    const isRaised = surePower > 0 || power > RAISED * floorPower;
    if (!isRaised || power <= measured.channelPower * fromDb(-maskLimitDb(options.mask, offsetMhz))) continue;
    const channel = channelAt(centreHz);
    if (channel !== undefined) channels.add(channel);
  }
  channels.delete(options.channel);
  return [...channels];
}

interface Findings {
  trace: Trace;
  measured: Measurement;
  options: JudgeOptions;
  bands: readonly Band[];
  worst: Band | null;
  excludedChannels: readonly number[];
  others: readonly number[];
  doubtOfAll: Doubt | undefined;
  tuningErrorHz: number;
}

function reasonsAgainstPass(findings: Findings): Reason[] {
  const { trace, measured, options, bands, worst, excludedChannels } = findings;
  const reasons: Reason[] = [];
  if (worst?.state === "fail") reasons.push(advice.violation(worst, bands, options.mask));

  const doubts = new Set([findings.doubtOfAll]);
  for (const band of bands) if (band.doubt) doubts.add(band.doubt);
  const { others, tuningErrorHz } = findings;
  const context = {
    others,
    tuningErrorHz,
    floorKnown: measured.floorKnown,
    attenuationDb: trace.attenuationDb,
    rbwHz: measured.rbwHz,
    detector: trace.detector,
  };
  for (const doubt of doubts) {
    if (!doubt) continue;
    const affected = bands.filter((band) => band.doubt === doubt);
    reasons.push(advice.doubt(doubt, affected, context));
  }

  const below = measured.bands.filter((band) => band.offsetMhz < 0).length;
  const above = measured.bands.length - below;
  if (Math.min(below, above) < BANDS_A_SIDE) reasons.push(advice.narrowSpan(below, above, options.channel));
  if (excludedChannels.filter((other) => areAdjacent(other, options.channel)).length === 2) {
    reasons.push(advice.BOTH_EXCLUDED);
  }
  if (trace.rbwHz === null) reasons.push(advice.rbwUnknown(measured.rbwHz));
  if (measured.sparseStepHz !== null) reasons.push(advice.sparse(measured.sparseStepHz, measured.rbwHz));
  return reasons;
}
