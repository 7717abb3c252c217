/** What ATSC A/53 fixes about 8-VSB. */
export const SYMBOL_RATE_HZ = (4.5e6 * 684) / 286;
export const SYMBOL_US = 1e6 / SYMBOL_RATE_HZ;
/** The pilot lies this far under the channel's centre, and the upper half-power point as far over it. */
export const HALF_BAND_HZ = SYMBOL_RATE_HZ / 4;
export const ROLL_OFF = 0.1152;
/** The symbols are -7, -5, … 7. */
export const OUTER_LEVEL = 7;
export const SYMBOL_POWER = 21;

/** The power response of the transmitter's filter. */
export function raisedCosine(fromCentreHz: number): number {
  const intoSlope = (Math.abs(fromCentreHz) / HALF_BAND_HZ - 1) / ROLL_OFF;
  return 0.5 - 0.5 * Math.sin((Math.PI / 2) * Math.max(-1, Math.min(1, intoSlope)));
}
