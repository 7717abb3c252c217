/** Removes what is past keeping, a little at a time. It never looks at the clock, so no clock step can empty the record. */
import type { StoreConfig } from "./config.js";
import type { Database } from "./database.js";
import { HOUR_S, STEPS_S } from "./history.js";

const ROWS_AT_ONCE = 2000;

const OLDEST = `SELECT start_s AS startS, last_seq AS lastSeq FROM hours
  WHERE finest_s = ? AND ordinal < (SELECT max(ordinal) FROM hours) - ? ORDER BY ordinal LIMIT 1`;

const THIN = `DELETE FROM history WHERE step_s = @stepS AND (start_s, series) IN (SELECT start_s, series FROM history
  WHERE step_s = @stepS AND start_s >= @startS AND start_s < @startS + ${HOUR_S} LIMIT ${ROWS_AT_ONCE})`;

/** An event that still waits for a destination stays. */
const DROP_EVENTS = `DELETE FROM events WHERE seq IN
  (SELECT seq FROM events WHERE seq <= ? AND seq NOT IN (SELECT seq FROM outbox) LIMIT ${ROWS_AT_ONCE})`;

/** Does one slice, inside a transaction. Says whether there may be more. */
export function pruneSome(db: Database, { keep, keepMinutes, keepSeconds }: StoreConfig): boolean {
  const keepMs = [Math.min(keepSeconds, keepMinutes, keep), Math.min(keepMinutes, keep), keep, keep];
  for (const [tier, stepS] of STEPS_S.entries()) {
    const keepHours = Math.ceil((keepMs[tier] as number) / 1000 / HOUR_S);
    const [hour] = db.rows<{ startS: number; lastSeq: number }>(OLDEST, stepS, keepHours);
    if (!hour) continue;
    const { startS } = hour;
    if (db.run(THIN, { stepS, startS }) === ROWS_AT_ONCE) return true;
    const coarserS = STEPS_S[tier + 1];
    if (coarserS) db.run("UPDATE hours SET finest_s = ? WHERE start_s = ?", coarserS, startS);
    else if (db.run(DROP_EVENTS, hour.lastSeq) < ROWS_AT_ONCE) {
      db.run("DELETE FROM evidence WHERE seq <= ?", hour.lastSeq);
      db.run("DELETE FROM hours WHERE start_s = ?", startS);
    }
    return true;
  }
  return false;
}
