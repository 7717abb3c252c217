/** Whether the filter between two samples is the one in the file. Wherever both can see, they must agree. */
import { fromDb, toDb } from "../../base/decibels.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz } from "../../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../../rules/masks.js";
import type { Judged, JudgeOptions } from "../assessment.js";
import { legalSkirts, reachesInto } from "../bands.js";
import type { Faint } from "../faint.js";
import { measure } from "../measure.js";
import { Scatter } from "../uncertainty.js";
import type { Comparison } from "./words.js";

/** Beyond the sweeps' scatter: for the two couplers, and the network analyzer. Reflections ripple the channel itself. */
const TOLERANCE_DB = { outside: 0.75, inside: 2 };
/** An analyzer may be this much worse than its likely limit. */
const WORSE_INSTRUMENT = 2;
/** A filter shows itself this near the channel, so here the floor is allowed little more than the trace shows of it. */
const SHOULDER_MHZ = 1.5;
const FLOOR_TILT_DB = 0.5;
/** A band this far over all else in it is seen. */
const CLEAR = fromDb(3);
const LEAST_LOSS_DB = 3;

export interface Sample extends Judged {
  /** What it was judged with. */
  options: JudgeOptions;
}

interface Level {
  /** As shares of the channel's power: what is shown, and the most of it that may not be this transmitter's. */
  shown: number;
  foreign: number;
  uncertaintyDb: number;
}

/** Undefined where the sample has nothing to say. */
function levelsOf({ trace, assessment, options }: Sample): (centreHz: number) => Level | undefined {
  // A file may not name its analyzer, and phase noise must not be taken for a leaking filter.
  const named = { ...trace, instrument: trace.instrument ?? "unknown" };
  const measured = measure(named, { ...options, noiseFloor: undefined });
  const floorOnly = measure(
    { ...trace, instrument: undefined },
    { ...options, noiseFloor: undefined, instrument: undefined },
  );
  const { channelPower, scene } = measured;
  const scatter = new Scatter(trace, options.channel, options);
  const others = assessment.otherStations.map(({ channel }) => ({ channel, power: measured.powerIn(channel) }));
  const ownAtShoulder = (centreHz: number, likely: number, leeway: number): number => {
    const floor = floorOnly.windowAt(centreHz).floorPower;
    const allowed = WORSE_INSTRUMENT * (likely - floor) + leeway * floor;
    // What the analyzer adds is alike on both sides, as a drift is not. A response would weigh the two apart.
    const mirrorHz = 2 * lowerEdgeHz(options.channel) + CHANNEL_WIDTH_HZ - centreHz;
    const isPlain = !options.filterResponse && !options.sampleResponse;
    return Math.min(allowed, (isPlain && leeway * measured.windowAt(mirrorHz).power) || Infinity);
  };
  return (centreHz) => {
    const isCovered = centreHz > scene.shown.startHz && centreHz < scene.shown.stopHz;
    if (!isCovered || others.some(({ channel }) => reachesInto(channel, { centreHz }))) return undefined;
    const { offsetMhz, power, floorPower, gap, uncorrected } = measured.windowAt(centreHz);
    if (gap || uncorrected) return undefined;
    const uncertaintyDb = scatter.uncertaintyDb(centreHz);
    const own =
      Math.abs(offsetMhz) < SHOULDER_MHZ
        ? ownAtShoulder(centreHz, floorPower, fromDb(FLOOR_TILT_DB + uncertaintyDb / 2))
        : WORSE_INSTRUMENT * floorPower;
    return {
      shown: power / channelPower,
      foreign: (own + legalSkirts(others, centreHz)) / channelPower,
      uncertaintyDb,
    };
  };
}

/** `narrow` are the emissions seen after the filter. They may arise there, and so are no sign of drift. */
export function compareSamples(direct: Sample, before: Sample, narrow: readonly Faint[]): Comparison {
  const narrowIn = (centreHz: number): number =>
    narrow
      .filter(({ window, reachHz }) => Math.abs(window.centreHz - centreHz) < MASK_BANDWIDTH_HZ / 2 + reachHz)
      .reduce((sum, { window }) => sum + fromDb(-window.attenuationDb), 0);
  const [after, through] = [levelsOf(direct), levelsOf(before)];
  const ahead = levelsOf({ ...before, options: { ...before.options, filterResponse: undefined } });
  const lowHz = lowerEdgeHz(direct.options.channel);
  const inside = Array.from({ length: CHANNEL_WIDTH_HZ / MASK_BANDWIDTH_HZ }, (_, k) => ({
    centreHz: lowHz + (k + 0.5) * MASK_BANDWIDTH_HZ,
  }));
  const comparison: Comparison = { seenByBoth: 0, showsLoss: false, difference: undefined };
  let mostBeyondDb = 0;
  for (const place of [...inside, ...direct.assessment.bands.filter(({ state }) => state !== "excluded")]) {
    const { centreHz } = place;
    const [seen, expected, unfiltered] = [after(centreHz), through(centreHz), ahead(centreHz)];
    if (!seen || !expected || !unfiltered) continue;
    const isInside = inside.includes(place);
    const chanceDb = Math.hypot(seen.uncertaintyDb, expected.uncertaintyDb);
    const tolerance = fromDb(TOLERANCE_DB[isInside ? "inside" : "outside"]);
    const over = (seen.shown - narrowIn(centreHz)) / (tolerance * expected.shown + seen.foreign);
    const under = expected.shown / (tolerance * seen.shown + expected.foreign);
    const beyondDb = toDb(Math.max(over, under)) - chanceDb;
    if (beyondDb > mostBeyondDb) {
      mostBeyondDb = beyondDb;
      comparison.difference = { centreHz, excessDb: toDb(seen.shown / expected.shown) };
    }
    if (isInside) continue;
    if ([seen, expected].every(({ shown, foreign }) => shown > foreign * CLEAR)) comparison.seenByBoth++;
    comparison.showsLoss ||= toDb(unfiltered.shown / seen.shown) > LEAST_LOSS_DB + chanceDb;
  }
  return comparison;
}
