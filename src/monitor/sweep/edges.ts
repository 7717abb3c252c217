/** A 30 kHz filter lets the channel into the first band, by up to 0.8 dB. A narrow miss there is swept again, finer. */
import type { Trace } from "../../../drivers/contract.js";
import { type Points, type Span, stitch } from "../../../drivers/sweeps.js";
import { toDb } from "../../base/decibels.js";
import { lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";
import type { Assessment } from "../../spectrum/assessment.js";
import { allBands } from "../../spectrum/bands.js";
import { PowerCurve } from "../../spectrum/curve.js";

export const FINE_RBW_HZ = 10e3;
/** The filter's 0.8 dB, and a little for noise. */
const NARROW_MISS_DB = 1;
/** The first band and a little more. The channel is swept too, so that both come from one sweep. */
const BEYOND_EDGE_HZ = 600e3;

export function fineSpan(channel: number): Span {
  return { startHz: lowerEdgeHz(channel) - BEYOND_EDGE_HZ, stopHz: upperEdgeHz(channel) + BEYOND_EDGE_HZ };
}

/** Whether the verdict hangs on nothing but a narrow miss in the first bands. */
export function isNarrowMiss({ rbwHz }: Trace, assessment: Assessment): boolean {
  return (
    assessment.verdict === "fail" &&
    (rbwHz ?? 0) > 1.5 * FINE_RBW_HZ &&
    allBands(assessment).every(
      (band) => band.state !== "fail" || (Math.abs(band.offsetMhz) < 0.5 && band.marginDb > -NARROW_MISS_DB),
    )
  );
}

/**
 * The wide sweep with the fine one in its middle, scaled to the wide one's bandwidth and channel power. One trace then
 * holds the evidence, and a known floor still holds for it. Undefined where the fine sweep is no better.
 */
export function splice(wide: Trace, fine: Trace, channel: number): Trace | undefined {
  const curve = PowerCurve.fromDb(fine.frequencyHz, fine.levelDb);
  const isFiner = fine.rbwHz !== null && fine.rbwHz < (wide.rbwHz ?? 0) && curve.usualStepHz() <= fine.rbwHz;
  const isAlike = fine.detector === wide.detector && fine.attenuationDb === wide.attenuationDb && !fine.overloaded;
  const inChannel = (of: PowerCurve): number => of.over(lowerEdgeHz(channel), upperEdgeHz(channel)).mean;
  const scaleDb = toDb(inChannel(PowerCurve.fromDb(wide.frequencyHz, wide.levelDb)) / inChannel(curve));
  // Any more than this apart, and the transmitter changed between the two.
  const isSteady = Math.abs(scaleDb - toDb((wide.rbwHz ?? NaN) / (fine.rbwHz ?? NaN))) < 1.5;
  if (!isFiner || !isAlike || !isSteady) return undefined;
  const below = wide.frequencyHz.findIndex((hz) => hz >= curve.startHz);
  const head: Points = { frequencyHz: wide.frequencyHz.subarray(0, below), levelDb: wide.levelDb };
  const middle: Points = { frequencyHz: fine.frequencyHz, levelDb: fine.levelDb.map((level) => level + scaleDb) };
  const { startHz, stopHz } = curve;
  const revisits = wide.revisits && [
    ...wide.revisits.filter((each) => each.stopHz <= startHz || each.startHz >= stopHz),
    { startHz, stopHz, sweeps: (fine.sweeps ?? 1) - (wide.sweeps ?? 1) },
  ];
  return { ...wide, ...stitch([head, middle, wide]), revisits };
}
