/** First-adjacent D/U at one place, from a trace taken there on an antenna. */
import type { Trace } from "../../drivers/contract.js";
import { fromDb, toDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import { adjacentThresholdDb, type Pairing, type Screen } from "../rules/protection.js";
import { lessAttenuationOr } from "./advice.js";
import type { Assessment } from "./assessment.js";
import { judge } from "./judge.js";

/** The D/U, and how far the analyzer's own noise could have moved it either way. */
export interface Ratio {
  duDb: number;
  leastDb: number;
  mostDb: number;
}

export interface RatioVerdict {
  verdict: Screen["verdict"];
  duDb: number | null;
  thresholdDb: number;
  marginDb: number | null;
}

/** A ratio, or why the trace gives none. */
export function measureRatio(trace: Trace, pairing: Pairing): Ratio | string {
  const { channel, otherChannel, mask } = pairing;
  if (trace.overloaded) return "The analyzer was overloaded. Add attenuation and sweep again.";
  const ours = judge(trace, { channel, mask });
  const missing = whyUnseen(ours) ?? whyUnseen(judge(trace, { channel: otherChannel, mask }));
  if (missing) return missing;
  const duDb = ours.otherStations.find((station) => station.channel === otherChannel)?.relativeDb ?? NaN;
  const floorDb = (ours.floor?.levelDb ?? NaN) - (ours.referenceDb ?? NaN);
  // Both as shares of our channel's power.
  const [desired, noise] = [fromDb(duDb), (fromDb(floorDb) * CHANNEL_WIDTH_HZ) / MASK_BANDWIDTH_HZ];
  const ratio = { duDb, leastDb: toDb(desired - noise), mostDb: toDb(desired / (1 - noise)) };
  return Number.isFinite(ratio.leastDb + ratio.mostDb)
    ? ratio
    : `The two signals cannot be told from the noise. Use ${lessAttenuationOr(trace.attenuationDb, " or ")}more antenna gain.`;
}

function whyUnseen({ signal, channel }: Assessment): string | undefined {
  if (signal === "present") return undefined;
  return signal === "unknown"
    ? `The trace does not cover channel ${channel}. Sweep both channels and 3 MHz beyond each.`
    : `No digital TV signal shows on channel ${channel}. It may be off the air, or under the noise or the other's skirt.`;
}

export function judgeRatio(pairing: Pairing, ratio: Ratio | undefined): RatioVerdict {
  const thresholdDb = adjacentThresholdDb(pairing);
  if (!ratio) return { verdict: "inconclusive", duDb: null, thresholdDb, marginDb: null };
  const verdict = ratio.leastDb >= thresholdDb ? "pass" : ratio.mostDb < thresholdDb ? "fail" : "inconclusive";
  return { verdict, duDb: ratio.duDb, thresholdDb, marginDb: ratio.duDb - thresholdDb };
}
