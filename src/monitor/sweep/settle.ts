/** Sweeps only what is in doubt: after a light sweep, goes back to the bands that are too near their limit to call. */
import type { Trace } from "../../../drivers/contract.js";
import type { Pace } from "../../../drivers/driver.js";
import type { Span } from "../../../drivers/sweeps.js";
import { fromDb } from "../../base/decibels.js";
import { lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";
import type { Band, Judged } from "../../spectrum/assessment.js";
import { allBands, bandsAround, isHidden, isMeasured } from "../../spectrum/bands.js";
import { faintEmissions, mayFail, unsearched } from "../../spectrum/faint.js";
import type { Responses } from "../../spectrum/plot.js";
import { spoilerOf } from "../../spectrum/reasons.js";
import { quantile } from "../../spectrum/trend.js";
import { bandAround, isSteady, pointsOf, type Revisit, spansOver, withRevisit } from "./revisits.js";

/** Further sweeps of the bands in doubt, and of the channel that they are held against. */
const ROUNDS = [
  { bands: 9, channel: 0 },
  { bands: 12, channel: 3 },
  { bands: 24, channel: 6 },
];
/** The first round takes at most this share of the light sweep's points, which bounds a healthy station's verdict. */
const FIRST_SHARE = 0.34;
/** No later one takes more points than this many sweeps of the whole span. */
const MOST_SWEEPS_A_ROUND = 6;
/** The attenuation check looks for a change of 2 dB, so a failing band must be known to this. */
const CHECKABLE_DB = 1;
/** Known to this, a band is called as it reads: one that is 1 dB from its limit is then four standard deviations away. */
const SETTLED_DB = 0.75;
/** The instrument's limit is found from the quietest band, which is low by about this share of a band's uncertainty. */
const LUCK = 0.8;

export interface Wishes {
  /** The margins that part one state from another. */
  limitsDb: readonly number[];
  /** The rest are looked at again only in the first round, while that is cheap. */
  warningsDb?: readonly number[];
  /** In place of the bands that only the instrument's limit keeps in doubt. */
  preferredMhz?: readonly number[];
  /** Bands that must be known as well as failing ones are. */
  neededMhz?: readonly number[];
  /** Whatever it costs, the floor is averaged until a carrier at the limit would show, and every hint is followed up. */
  searchesFloor?: boolean;
}

export interface Bench<Sweep extends Judged> {
  pace: Pace;
  wishes: Wishes;
  responses: Responses;
  /** What is left out is as for the whole span. */
  measure(request: Partial<Revisit>): Promise<Trace>;
  judge(trace: Trace): Sweep;
}

const isAmong = (offsetsMhz: readonly number[] = [], band: Band): boolean =>
  offsetsMhz.some((offsetMhz) => Math.abs(offsetMhz - band.offsetMhz) < 0.5);

const isNear = (marksDb: readonly number[] = [], { marginDb, uncertaintyDb = NaN }: Band): boolean =>
  marksDb.some((markDb) => Math.abs(marginDb - markDb) < uncertaintyDb);

function isUncalled(band: Band, { limitsDb, neededMhz }: Wishes): boolean {
  const { state, doubt, uncertaintyDb = NaN } = band;
  const isNeeded = isAmong(neededMhz, band);
  // More attenuation can sink a spur so far into the floor that it takes every round to find again.
  if ((isNeeded && isHidden(band)) || (uncertaintyDb > CHECKABLE_DB && (isNeeded || state === "fail"))) return true;
  return uncertaintyDb > SETTLED_DB && (isMeasured(band) || doubt === "skirt") && isNear(limitsDb, band);
}

function isWorthALook(band: Band, { limitsDb, warningsDb, preferredMhz }: Wishes): boolean {
  if (band.state === "excluded" || band.doubt === "station") return false;
  return (
    (isMeasured(band) && isNear(warningsDb, band)) ||
    (preferredMhz ? isAmong(preferredMhz, band) : isNear(limitsDb, band))
  );
}

/** A band that is over its limit without the instrument's share, and may be unresolved only for the sweep's scatter. */
function mayStandOut(band: Band, luckDb: number): boolean {
  const { attenuationDb, floorDb, limitDb, uncertaintyDb = NaN } = band;
  const [seen, instrument] = [fromDb(-attenuationDb - uncertaintyDb / 2), fromDb(luckDb - floorDb)];
  return isHidden(band) && seen - instrument > Math.max(fromDb(-limitDb - uncertaintyDb), instrument / 2);
}

function stretchesInDoubt({ trace, assessment }: Judged, isFirst: boolean, bench: Bench<Judged>): Span[] {
  const { wishes, responses } = bench;
  const bands = allBands(assessment);
  const isOpen = ({ offsetMhz }: Band): boolean =>
    bandsAround(assessment, offsetMhz).every(({ state }) => state !== "fail");
  const luckDb =
    LUCK *
    quantile(
      bands.map(({ uncertaintyDb = 0 }) => uncertaintyDb),
      0.5,
    );
  const standing = bands.filter((band) => mayStandOut(band, luckDb) && isOpen(band));
  // Whether a band stands out of the floor turns on the floor too, and so in the end on all of them.
  if (standing.length && !isFirst && assessment.verdict !== "fail") return [{ startHz: 0, stopHz: Infinity }];
  const doubted = bands.filter((band) => isUncalled(band, wishes) || (isFirst && isWorthALook(band, wishes)));
  const faint = faintEmissions(trace, assessment, responses).filter(
    (each) => mayFail(each) && (isFirst || each.isSure || wishes.searchesFloor) && isOpen(each.window),
  );
  const floor = wishes.searchesFloor && assessment.verdict !== "fail" ? unsearched(trace, assessment, responses) : [];
  return [
    ...[...doubted, ...floor, ...(isFirst ? standing : [])].map(({ centreHz }) => bandAround(centreHz)),
    ...faint.map(({ span }) => span),
  ];
}

/** The sweeps of one round. None means that all is settled. */
function revisitsFor(sweep: Judged, round: number, bench: Bench<Judged>): Revisit[] {
  const { trace, assessment } = sweep;
  const { lightSweeps, leastSteps } = bench.pace;
  const sweeps = ROUNDS[round];
  if (!sweeps || spoilerOf(assessment, "results")) return [];
  const spans = spansOver(trace, stretchesInDoubt(sweep, round === 0, bench), leastSteps);
  if (!spans.length) return [];
  const room = trace.frequencyHz.length * (round === 0 ? FIRST_SHARE * lightSweeps : MOST_SWEEPS_A_ROUND);
  const average = Math.max(1, Math.min(sweeps.bands, Math.floor(room / pointsOf(trace, spans))));
  const channel = { startHz: lowerEdgeHz(assessment.channel), stopHz: upperEdgeHz(assessment.channel) };
  const hasChannel = spans.some(({ startHz, stopHz }) => startHz <= channel.startHz && stopHz >= channel.stopHz);
  const reference = sweeps.channel && !hasChannel ? spansOver(trace, [channel], leastSteps) : [];
  return [
    ...spans.map((span) => ({ ...span, average })),
    ...reference.map((span) => ({ ...span, average: sweeps.channel })),
  ];
}

/** A transmitter that changes part way is swept afresh, once. After that its changes are averaged. */
export async function settle<Sweep extends Judged>(bench: Bench<Sweep>, mayRestart = true): Promise<Sweep> {
  let sweep = bench.judge(await bench.measure({ average: bench.pace.lightSweeps }));
  for (let round = 0; ; round++) {
    const revisits = revisitsFor(sweep, round, bench);
    if (!revisits.length) return sweep;
    let { trace } = sweep;
    for (const revisit of revisits) {
      const again = await bench.measure(revisit);
      if (mayRestart && !isSteady(trace, again, revisit)) return settle(bench, false);
      trace = withRevisit(trace, again, revisit);
    }
    sweep = bench.judge(trace);
  }
}
