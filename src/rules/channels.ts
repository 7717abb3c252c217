/** The US TV channel plan, 47 CFR 73.603. */

export const CHANNEL_WIDTH_HZ = 6e6;
export const FIRST_CHANNEL = 2;
export const LAST_CHANNEL = 69;
export const CHANNELS: readonly number[] = Array.from(
  { length: LAST_CHANNEL - FIRST_CHANNEL + 1 },
  (_, i) => FIRST_CHANNEL + i,
);

export function isChannel(channel: number): boolean {
  return Number.isInteger(channel) && channel >= FIRST_CHANNEL && channel <= LAST_CHANNEL;
}

export function lowerEdgeHz(channel: number): number {
  if (!isChannel(channel)) throw new RangeError(`There is no TV channel ${channel}.`);
  if (channel <= 4) return 54e6 + (channel - 2) * CHANNEL_WIDTH_HZ;
  if (channel <= 6) return 76e6 + (channel - 5) * CHANNEL_WIDTH_HZ;
  if (channel <= 13) return 174e6 + (channel - 7) * CHANNEL_WIDTH_HZ;
  return 470e6 + (channel - 14) * CHANNEL_WIDTH_HZ;
}

export function upperEdgeHz(channel: number): number {
  return lowerEdgeHz(channel) + CHANNEL_WIDTH_HZ;
}

export function holds(channel: number, hz: number): boolean {
  const aboveEdgeHz = hz - lowerEdgeHz(channel);
  return aboveEdgeHz >= 0 && aboveEdgeHz < CHANNEL_WIDTH_HZ;
}

export function channelAt(hz: number): number | undefined {
  return CHANNELS.find((channel) => holds(channel, hz));
}

/** 4 and 5, 6 and 7, and 13 and 14 do not touch. */
export function areAdjacent(one: number, other: number): boolean {
  return Math.abs(lowerEdgeHz(one) - lowerEdgeHz(other)) === CHANNEL_WIDTH_HZ;
}

export function channelWarning(channel: number): string | undefined {
  if (channel < 37) return undefined;
  const use = channel === 37 ? "is kept for radio astronomy" : "is no longer a US TV channel";
  return `Channel ${channel} ${use} (47 CFR 73.603). Check that it is the RF channel and not the virtual one.`;
}
