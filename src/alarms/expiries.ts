/** When shelves and maintenance windows end: as soon as either clock says so. */
import type { Hold, Now, Progress } from "./types.js";

/** A step this long is a board learning the date, or losing it, and not time that has passed. */
export const NO_TRUE_STEP_MS = 3650 * 86_400_000;
/** The time left is saved this many times in a hold's life, in case the next start has no date to go by. */
const SAVES = 20;

interface Expiry {
  key: string;
  atMs: number;
  end: (now: Now) => void;
}

export class Expiries {
  private readonly byHold = new Map<Hold, Expiry>();

  /** `name` tells it from other holds in `earlier`, an earlier run's `progress`. */
  add(name: string, hold: Hold, now: Now, earlier: Progress, end: Expiry["end"]): void {
    const key = `${name}@${hold.sinceMs}`;
    // A board that boots in 1970 must not stretch an hour's hold to decades.
    const leftMs = Math.min(hold.untilMs - Math.max(now.wallMs, hold.sinceMs), earlier[key]?.[0] ?? Infinity);
    this.byHold.set(hold, { key, atMs: now.monoMs + leftMs, end });
  }

  delete(hold: Hold | null | undefined): void {
    if (hold) this.byHold.delete(hold);
  }

  endDue(now: Now): void {
    for (const [{ untilMs }, { atMs, end }] of [...this.byHold]) {
      const overdueMs = now.wallMs - untilMs;
      if (now.monoMs >= atMs || (overdueMs >= 0 && overdueMs < NO_TRUE_STEP_MS)) end(now);
    }
  }

  /** The time that each has left. Unless `isExact`, it changes seldom. */
  progress(nowMs: number, isExact: boolean): Progress {
    const left = [...this.byHold].map(([{ sinceMs, untilMs }, { key, atMs }]): [string, number[]] => {
      const stepMs = isExact ? 1 : Math.max(1, (untilMs - sinceMs) / SAVES);
      return [key, [Math.ceil((atMs - nowMs) / stepMs) * stepMs]];
    });
    return Object.fromEntries(left);
  }
}
