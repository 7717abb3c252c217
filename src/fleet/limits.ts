/** What a fleet will hold of what it is sent. docs/fleet.md lists these. */
export const MOST_PAYLOAD_BYTES = 128 * 2 ** 10;
export const MOST_SITES = 2000;
/** Of one site, so that no site can crowd out another. */
export const MOST_TRANSMITTERS = 256;
export const MOST_ALARMS = 1024;
/** Of one transmitter. */
export const MOST_READINGS = 512;
export const MOST_DEVICES = 64;
/** Of any other list, and any other text. */
export const MOST_ITEMS = 64;
export const MOST_CHARACTERS = 1000;

export const DROP_REASONS = ["oversized", "invalid", "unknown_topic", "over_limit", "unlisted"] as const;
export type DropReason = (typeof DROP_REASONS)[number];
