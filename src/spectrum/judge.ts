/** Steps 5 to 7 of the verdict: from measured bands to pass, fail, inconclusive or no signal. */
import type { Detector, LevelUnit, Trace } from "../../drivers/contract.js";
import { fromDb, toDb } from "../base/decibels.js";
import { InputError } from "../base/errors.js";
import { areAdjacent, CHANNEL_WIDTH_HZ, channelAt, channelWarning, holds, lowerEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ, maskLimitDb } from "../rules/masks.js";
import * as advice from "./advice.js";
import { doubtAllButShoulders, isFromAntenna } from "./antenna.js";
import type { Assessment, Band, Caveat, Doubt, JudgeOptions, Reason } from "./assessment.js";
import { splitSpurCaveats } from "./boundaries.js";
import { warningsOf } from "./caveats.js";
import { measure, type MeasuredBand, type Measurement } from "./measure.js";
import { canShowEmpty, findStations, findStationsBetween, type FoundStations, withFaintStations } from "./stations.js";

export const BANDS_A_SIDE = 12;
const WIDEST_SHARP_RBW_HZ = 30e3;
/** Past this share of missing points, the channel's power is a guess. */
const MOST_CHANNEL_GAP = 0.05;
export const BIASED_DETECTORS: readonly (Detector | null)[] = ["peak", "max-hold", "negative-peak", "normal"];
/** To dBm, in 50 ohms. */
const TO_DBM: Partial<Record<LevelUnit, number>> = { dBm: 0, dBmV: -46.99, dBuV: -106.99 };
/** For the trace in linear power, which no result refers to. A new array each time costs more than filling it. */
const SCRATCH = new Float64Array(20_001);

interface Neighbour {
  channel: number;
  power: number;
}

/** Judges a trace against an emission mask. Pure: `check` and the daemon both call this. */
export function judge(trace: Trace, options: JudgeOptions): Assessment {
  if (trace.frequencyHz.length < 2) throw new InputError("A trace needs at least two points. Save the whole trace.");
  const { channel } = options;
  const points = trace.levelDb.length;
  const measured = measure(trace, options, points <= SCRATCH.length ? SCRATCH.subarray(0, points) : undefined);
  const plain = stationsOf(measured, channel);
  const signal = signalOf(measured, channel, plain);
  const present = signal === "present";
  const declared = [...new Set(options.excludeChannels)];
  const found = present ? withFaintStations(measured.scene, plain, suspects(measured, options)) : plain;
  const neighbours = found.stations
    .filter((station) => station.channel !== channel)
    .map((station) => ({ channel: station.channel, power: measured.powerIn(station.channel) }));

  const excluded = declared.filter(
    (other) =>
      other !== channel &&
      (neighbours.some((neighbour) => neighbour.channel === other) || !canShowEmpty(measured.scene.shown, other)),
  );
  const doubtOfAll = traceDoubt(trace, measured, found);
  const bands = present
    ? measured.bands.map((band) => judgeBand(band, measured, options, { neighbours, excluded, doubtOfAll }))
    : [];
  if (bands.some((band) => band.state === "fail") && isFromAntenna(measured, found, options)) {
    doubtAllButShoulders(bands, measured, channel);
  }
  const excludedChannels = excluded
    .filter((other) => bands.some((band) => holds(other, band.centreHz)))
    .sort((a, b) => a - b);
  const worst = worstOf(bands, false);
  const worstClear = worstOf(bands, true);

  const others = neighbours.map((neighbour) => neighbour.channel);
  const { tuningErrorHz } = found;
  const reasons = present
    ? reasonsAgainstPass({
        trace,
        measured,
        options,
        bands,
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
  if (worst?.state === "pass" && !doubtOfAll) caveats.push(...splitSpurCaveats(bands, measured, options.mask));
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
    marginIsLowerBound: worst?.nearFloor ?? false,
    worst,
    worstClear,
    bands,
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

function stationsOf({ scene, rbwHz, channelCovered }: Measurement, channel: number): FoundStations {
  const found = findStations(scene);
  const settled = !channelCovered || found.tuningErrorHz !== 0 || found.stations.some((one) => one.channel === channel);
  return settled ? found : (findStationsBetween(scene, channel, rbwHz) ?? found);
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
  for (const { power, offsetMhz, centreHz, nearFloor } of measured.bands) {
    if (nearFloor || power <= measured.channelPower * fromDb(-maskLimitDb(options.mask, offsetMhz))) continue;
    const channel = channelAt(centreHz);
    if (channel !== undefined) channels.add(channel);
  }
  return [...channels];
}

interface Surroundings {
  neighbours: readonly Neighbour[];
  excluded: readonly number[];
  doubtOfAll: Doubt | undefined;
}

function judgeBand(band: MeasuredBand, measured: Measurement, options: JudgeOptions, around: Surroundings): Band {
  const attenuationDb = toDb(measured.channelPower / band.power);
  const limitDb = maskLimitDb(options.mask, band.offsetMhz);
  const judged: Band = {
    offsetMhz: band.offsetMhz,
    centreHz: band.centreHz,
    attenuationDb,
    limitDb,
    marginDb: attenuationDb - limitDb,
    state: "pass",
    doubt: undefined,
    nearFloor: band.nearFloor,
    floorDb: toDb(measured.channelPower / band.floorPower),
  };
  if (around.excluded.some((channel) => holds(channel, band.centreHz))) {
    judged.state = "excluded";
  } else if (band.gap || band.uncorrected || Number.isNaN(attenuationDb)) {
    judged.state = "unresolved";
    judged.doubt = band.uncorrected ? "response" : "gap";
  } else if (judged.marginDb < 0) {
    judged.doubt = around.doubtOfAll ?? doubtOfMiss(band, limitDb, measured, around.neighbours);
    judged.state = judged.doubt ? "unresolved" : "fail";
  }
  return judged;
}

function doubtOfMiss(
  band: MeasuredBand,
  limitDb: number,
  measured: Measurement,
  neighbours: readonly Neighbour[],
): Doubt | undefined {
  if (neighbours.some(({ channel }) => holds(channel, band.centreHz))) return "station";
  if (band.nearFloor) return "floor";
  const startFromEdgeHz = Math.abs(band.offsetMhz) * 1e6 - MASK_BANDWIDTH_HZ / 2;
  if (measured.rbwHz > WIDEST_SHARP_RBW_HZ && startFromEdgeHz < 2 * measured.rbwHz) return "wide-rbw";
  let skirts = 0;
  for (const { channel, power } of neighbours) {
    const fromEdgeHz = Math.abs(band.centreHz - lowerEdgeHz(channel) - CHANNEL_WIDTH_HZ / 2) - CHANNEL_WIDTH_HZ / 2;
    // Its mask is unknown, so allow it the loosest.
    skirts += power * fromDb(-maskLimitDb("simple", fromEdgeHz / 1e6));
  }
  return skirts > 0 && band.power - skirts <= measured.channelPower * fromDb(-limitDb) ? "skirt" : undefined;
}

function worstOf(bands: readonly Band[], clearOfFloor: boolean): Band | null {
  let worst: Band | null = null;
  for (const band of bands) {
    if ((band.state !== "pass" && band.state !== "fail") || (clearOfFloor && band.nearFloor)) continue;
    if (!worst || band.marginDb < worst.marginDb) worst = band;
  }
  return worst;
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
    rbwHz: measured.rbwHz,
    detector: trace.detector,
  };
  for (const doubt of doubts) {
    if (!doubt) continue;
    const affected = bands.filter((band) => band.doubt === doubt);
    reasons.push(advice.doubt(doubt, affected, context));
  }

  const below = bands.filter((band) => band.offsetMhz < 0).length;
  const above = bands.length - below;
  if (Math.min(below, above) < BANDS_A_SIDE) reasons.push(advice.narrowSpan(below, above, options.channel));
  if (excludedChannels.filter((other) => areAdjacent(other, options.channel)).length === 2) {
    reasons.push(advice.BOTH_EXCLUDED);
  }
  if (trace.rbwHz === null) reasons.push(advice.rbwUnknown(measured.rbwHz));
  if (measured.sparseStepHz !== null) reasons.push(advice.sparse(measured.sparseStepHz, measured.rbwHz));
  return reasons;
}
