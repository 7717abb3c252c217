/** The emission masks of 47 CFR 74.794(a). */

export const MASKS = ["simple", "stringent", "full-service"] as const;
export type Mask = (typeof MASKS)[number];

export const MASK_RULE = "47 CFR 74.794(a)";
export const MASK_BANDWIDTH_HZ = 500e3;

/** The least attenuation below channel power, in 500 kHz, at a distance outside the nearer channel edge. */
export function maskLimitDb(mask: Mask, fromEdgeMhz: number): number {
  const mhz = Math.abs(fromEdgeMhz);
  switch (mask) {
    case "simple":
      return mhz > 6 ? 71 : 46 + mhz ** 2 / 1.44;
    case "stringent":
      return mhz > 3 ? 76 : 47 + 11.5 * Math.max(0, mhz - 0.5);
    case "full-service":
      // The slope ends at 110.4 and the far limit is 110: the step down is in the rule.
      if (mhz > 6) return 110;
      return mhz <= 0.5 ? 47 : 11.5 * (mhz + 3.6);
  }
}

export function parseMask(text: string): Mask | undefined {
  const letters = text.toLowerCase().replace(/[\s_-]/g, "");
  return MASKS.find((mask) => mask.replace("-", "") === letters);
}
