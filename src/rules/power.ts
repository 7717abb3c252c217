/** Power limits and the arithmetic behind them. */

export const ERP_RULE = "47 CFR 74.735(b)";

export function mostErpW(channel: number): number {
  return channel <= 13 ? 3e3 : 15e3;
}

/** 47 CFR 73.1560 sets this window for full power and Class A stations. For the rest it is only good practice. */
export const POWER_WINDOW = { least: 0.8, most: 1.1 } as const;

export function erpW(outputW: number, lineEfficiency: number, antennaGain: number): number {
  return outputW * lineEfficiency * antennaGain;
}

/** Infinite where all the power, or more, comes back. */
export function vswr(forwardW: number, reflectedW: number): number {
  const reflection = Math.sqrt(reflectedW / forwardW);
  return reflection >= 1 ? Infinity : (1 + reflection) / (1 - reflection);
}

export function returnLossDb(forwardW: number, reflectedW: number): number {
  return 10 * Math.log10(forwardW / reflectedW);
}
