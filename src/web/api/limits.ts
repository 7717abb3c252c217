/** The API's stated limits. The page may import this file: it imports nothing. */
export const HEARTBEAT_MS = 5000;
export const MOST_UPLOAD_BYTES = 16 * 2 ** 20;
export const MOST_JSON_BYTES = 16 * 2 ** 10;
export const MOST_EVENTS = 1000;
export const MOST_HISTORY_POINTS = 2000;
export const MOST_CSV_POINTS = 5000;
export const MOST_CSV_EVENTS = 100_000;
export const MOST_SERIES = 32;
export const MOST_NOTE_LENGTH = 500;
export const LONGEST_HOLD_MS = 30 * 86_400_000;
