/** What an analyzer, as it is set up, can verify of a mask. */
import { formatDb, formatHz } from "../../base/format.js";
import { MASK_BANDWIDTH_HZ } from "../../rules/masks.js";
import type { Judged } from "../../spectrum/assessment.js";
import { allBands } from "../../spectrum/bands.js";
import { BANDS_A_SIDE } from "../../spectrum/judge.js";
import { verifiedToHz } from "../../spectrum/reasons.js";

const WHOLE_HZ = BANDS_A_SIDE * MASK_BANDWIDTH_HZ;

export interface Reach {
  /** How far from each edge every band is resolved. */
  toHz: number;
  /** Far enough for a pass. */
  whole: boolean;
  /** Sentences for the engineer: the settings used, the reach, and what to change. */
  lines: string[];
}

export function reachOf({ trace, assessment }: Judged): Reach {
  const { bands, reasons, mask, floor } = assessment;
  const toHz = verifiedToHz(assessment);
  const whole = toHz >= WHOLE_HZ && allBands(assessment).every((band) => band.state !== "unresolved");

  const settings = [
    `${trace.frequencyHz.length} points`,
    trace.rbwHz === null ? "RBW unknown" : `RBW ${formatHz(trace.rbwHz)}`,
    `${trace.detector ?? "unknown"} detector`,
    ...(trace.attenuationDb === undefined ? [] : [`${trace.attenuationDb} dB of attenuation`]),
  ];
  const lines = [`${trace.instrument ?? "The analyzer"}: ${settings.join(", ")}.`];
  if (bands.length) {
    const deepestDb = bands.reduce((most, band) => (band.floorDb > most ? band.floorDb : most), 0);
    const neededDb = bands.reduce((most, band) => Math.max(most, band.limitDb), 0);
    const depth = `${floor?.known ? "" : "at least "}${formatDb(deepestDb)}`;
    const how = assessment.estimate ? ", by way of the filter's response" : "";
    lines.push(`It sees ${depth} below the channel${how}; the ${mask} mask goes down to ${formatDb(neededDb)}.`);
  }
  if (whole) lines.push(`It can verify the whole ${mask} mask.`);
  else if (toHz === 0) lines.push(`It can verify none of the ${mask} mask as things are.`);
  else {
    const accept = `To accept that, set verifyTo: ${toHz / 1e6}MHz; the verdict then stays inconclusive, with no alarm.`;
    lines.push(`It can verify the ${mask} mask to ${formatHz(toHz)} from each edge. ${accept}`);
  }
  lines.push(...reasons.filter(({ code }) => code !== "violation").map(({ message }) => message));
  return { toHz, whole, lines };
}
