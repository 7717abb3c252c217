/** A spur on the boundary of two bands is split between them, and each reads it up to 3 dB low. */
import { toDb } from "../base/decibels.js";
import { type Mask, MASK_BANDWIDTH_HZ, maskLimitDb } from "../rules/masks.js";
import type { Band, Caveat } from "./assessment.js";
import type { Measurement } from "./measure.js";

/** A window holds no more than its two bands, so it cannot miss where both have this much in hand. */
const SAFE_MARGIN_DB = 7;

/** Names the worst window, centred between two passing bands, that misses the mask. */
export function splitSpurCaveats(bands: readonly Band[], measured: Measurement, mask: Mask): Caveat[] {
  let worst = { centreHz: NaN, offsetMhz: NaN, marginDb: 0 };
  for (let k = 1; k < bands.length; k++) {
    const [below, above] = [bands[k - 1] as Band, bands[k] as Band];
    if (below.state !== "pass" || above.state !== "pass" || below.offsetMhz * above.offsetMhz < 0) continue;
    if (Math.min(below.marginDb, above.marginDb) > SAFE_MARGIN_DB) continue;
    const { centreHz, offsetMhz, power, nearFloor } = measured.windowAt(below.centreHz + MASK_BANDWIDTH_HZ / 2);
    const marginDb = toDb(measured.channelPower / power) - maskLimitDb(mask, offsetMhz);
    if (!nearFloor && marginDb < worst.marginDb) worst = { centreHz, offsetMhz, marginDb };
  }
  return worst.marginDb < 0 ? [{ code: "split-spur", window: worst, mask }] : [];
}
