/** What the shape of a trace suggests is wrong. docs/checking.md gives the reasoning. */
import type { Trace } from "../../drivers/contract.js";
import { toDb } from "../base/decibels.js";
import { formatDb, formatHz } from "../base/format.js";
import { lowerEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import type { Assessment, Band, Cause, JudgeOptions } from "./assessment.js";
import { isJudged, outsideHz } from "./bands.js";
import { PowerCurve } from "./curve.js";
import { correctionDb } from "./response.js";
import { strongestTone } from "./tone.js";

export interface CauseOptions extends Pick<JudgeOptions, "sampleResponse" | "filterResponse"> {
  /** Against the power while all was well. */
  powerChangeDb?: number;
}

const SPUR_SHARE = 0.4;
/** Nearer than this, a neighbour's skirt adds to a band. */
const SKIRT_HZ = 1e6;
const HUMP_DB = 6;
/** An amplifier's own shoulders differ by less. */
const LOPSIDED_DB = 3;
/** An uncorrected loop coupler tilts channel 2 by 0.7 dB. */
const TILT_DB = 1.5;
/** Bare regrowth falls by 2.5 dB a megahertz at most; behind a three-pole filter, by about 3.5. */
const BARE_DB_PER_MHZ = 3;
const TILT_SIGMAS = 4;
const SHOULDER_MHZ = 1;
const POWER_RISE_DB = 0.2;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The cause of a failure, or of bands that another station leaves unresolved. Null where there is neither. */
export function likelyCause(trace: Trace, assessment: Assessment, options: CauseOptions = {}): Cause | null {
  const { verdict, worst, bands } = assessment;
  if (verdict === "fail" && worst) return causeAt(worst, trace, assessment, options);
  const covered = bands.find(({ doubt }) => doubt === "station") ?? bands.find(({ doubt }) => doubt === "skirt");
  const channel = covered && stationNear(covered, assessment, Infinity);
  return channel === undefined ? null : otherStation(channel);
}

/** Why one band, failing or not, is as high as it is. */
export function causeAt(band: Band, trace: Trace, assessment: Assessment, options: CauseOptions = {}): Cause {
  // This trace is from after the filter, and does not show what was taken from ahead of it.
  if (assessment.cause && band === assessment.worstClear) return assessment.cause;
  const { frequencyHz, levelDb } = trace;
  const gainDb = correctionDb(frequencyHz, options.sampleResponse, options.filterResponse);
  const curve = PowerCurve.fromDb(
    frequencyHz,
    levelDb.map((db, i) => db + (gainDb[i] as number)),
  );
  // The verdict has already allowed for a neighbour's skirt in a band that it fails.
  const channel = band.state === "fail" ? undefined : stationNear(band, assessment, SKIRT_HZ);
  if (channel !== undefined) return otherStation(channel);
  const own = assessment.bands.filter(
    (each) => isJudged(each) && (each.state === "fail" || stationNear(each, assessment, SKIRT_HZ) === undefined),
  );
  return (
    spur(band, curve, trace.rbwHz) ??
    hump(band, own) ??
    filterDrift(band, own, tiltDb(curve, assessment.channel, trace.rbwHz)) ??
    regrowth(band, own, options.powerChangeDb)
  );
}

/** The nearest other station within some distance of a band. */
function stationNear({ centreHz }: Band, { otherStations }: Assessment, withinHz: number): number | undefined {
  const near = otherStations.map(({ channel }) => channel).filter((channel) => outsideHz(channel, centreHz) < withinHz);
  return near.sort((a, b) => outsideHz(a, centreHz) - outsideHz(b, centreHz))[0];
}

function otherStation(channel: number): Cause {
  const message = `The shape suggests another station, on channel ${channel}, and not a fault in this transmitter.`;
  return { kind: "other-station", message, channel };
}

function spur({ centreHz }: Band, curve: PowerCurve, rbwHz: number | null): Cause | undefined {
  const [lowHz, highHz] = [centreHz - MASK_BANDWIDTH_HZ / 2, centreHz + MASK_BANDWIDTH_HZ / 2];
  const tone = strongestTone(curve, lowHz, highHz, rbwHz);
  if (!tone || !(tone.area >= SPUR_SHARE * curve.over(lowHz, highHz).mean * MASK_BANDWIDTH_HZ)) return undefined;
  const frequencyHz = Math.round(tone.hz / 1e3) * 1e3;
  const message =
    `A narrow peak at ${formatHz(frequencyHz)} suggests a spur: ` +
    "check the exciter's oscillators, and for mixing with a nearby transmitter.";
  return { kind: "spur", message, frequencyHz };
}

/** A transmitter's own skirt only falls away from the channel. */
function hump(band: Band, own: readonly Band[]): Cause | undefined {
  const inner = own.filter(({ offsetMhz }) => offsetMhz / band.offsetMhz > 0 && offsetMhz / band.offsetMhz < 1);
  if (!inner.some(({ attenuationDb }) => attenuationDb > band.attenuationDb + HUMP_DB)) return undefined;
  const message =
    `A wide signal near ${formatHz(band.centreHz)}, apart from the channel's skirt, suggests another station ` +
    "or a mixing product with one: see whether it stays with this transmitter off.";
  return { kind: "other-station", message };
}

/** The top of the passband over its bottom, clear of the pilot and of the signal's own roll-off. Zero within the noise. */
function tiltDb(curve: PowerCurve, channel: number, rbwHz: number | null): number {
  const [lowHz, highHz, widthHz] = [lowerEdgeHz(channel) + 0.65e6, lowerEdgeHz(channel) + 4.55e6, 0.8e6];
  const db = toDb(curve.over(highHz, highHz + widthHz).mean / curve.over(lowHz, lowHz + widthHz).mean);
  const scatter = Math.SQRT2 * curve.scatter(lowHz + 2e6, lowHz + 2e6 + widthHz, rbwHz ?? curve.usualStepHz());
  return Math.abs(db) > toDb(1 + TILT_SIGMAS * scatter) ? db : 0;
}

function filterDrift(band: Band, own: readonly Band[], passbandDb: number): Cause | undefined {
  // By how much each band on this side stands over its mirror image. At the floor, that is a lower bound.
  const excessesDb = own.flatMap(({ offsetMhz, attenuationDb, nearFloor }) => {
    const isNear = offsetMhz * band.offsetMhz > 0 && Math.abs(offsetMhz) < 1.5;
    const mirror = isNear && !nearFloor && own.find((each) => each.offsetMhz === -offsetMhz);
    return mirror ? [mirror.attenuationDb - attenuationDb] : [];
  });
  const excessDb = mean(excessesDb);
  const [side, other] = band.offsetMhz < 0 ? ["lower", "upper"] : ["upper", "lower"];
  const signs = [
    ...(excessDb >= LOPSIDED_DB ? [`the ${side} side ${formatDb(excessDb)} above the ${other}`] : []),
    ...(Math.abs(passbandDb) >= TILT_DB ? [`the passband tilted by ${formatDb(Math.abs(passbandDb))}`] : []),
  ];
  if (!signs.length) return undefined;
  const message = `With ${signs.join(" and ")}, the shape suggests filter drift: check the mask filter's tuning and temperature.`;
  return { kind: "filter-drift", message };
}

function regrowth(band: Band, own: readonly Band[], powerChangeDb: number | undefined): Cause {
  const sign = Math.sign(band.offsetMhz);
  const at = (mhz: number): Band | undefined => own.find(({ offsetMhz }) => offsetMhz === sign * mhz);
  const first = at(0.25);
  const outer = [2.75, 2.25, 1.75, 1.25].map(at).find((each) => each && !each.nearFloor);
  const isBare =
    first &&
    outer &&
    outer.attenuationDb - first.attenuationDb < BARE_DB_PER_MHZ * Math.abs(outer.offsetMhz - first.offsetMhz);
  const isFarOut = Math.abs(band.offsetMhz) > SHOULDER_MHZ;
  // Compression lifts the whole skirt, so it cannot be the cause while the shoulder has more room than is missing.
  if (isBare || (isFarOut && first && first.marginDb > Math.max(0, band.marginDb))) {
    const what = isBare ? "no mask filter, or one that is bypassed" : "a mask filter too gentle for this mask, or none";
    return { kind: "no-filter", message: `A broad rise suggests ${what}: check it, and that the sample is after it.` };
  }
  if (!first) return { kind: "unclear", message: "The shape suggests no one cause." };
  const isBothSeen = own.some(({ offsetMhz }) => offsetMhz === -first.offsetMhz);
  const seen = isBothSeen ? "Both shoulders are up" : "The one shoulder that can be judged is up";
  const message = `${seen}, which suggests amplifier compression or lost pre-correction.${powerWords(powerChangeDb)}`;
  return { kind: "compression", message, powerChangeDb };
}

function powerWords(changeDb: number | undefined): string {
  if (changeDb === undefined) return "";
  if (changeDb >= POWER_RISE_DB) return ` Power rose ${formatDb(changeDb)} with it: check the drive level first.`;
  if (changeDb > -POWER_RISE_DB) return " Power did not rise with it: check the pre-correction first.";
  return ` Power fell ${formatDb(-changeDb)} with it: check for a failed amplifier module or supply.`;
}
