/** The date, on a board that may boot with a wrong one. While it is in doubt, time is counted on from the last good one. */
import type { Clock } from "../../base/clock.js";
import { DAY_MS } from "../../rules/dates.js";

/** No true date is before this. */
const EARLIEST_MS = Date.UTC(2025, 0, 1);
/** A board with no RTC resumes from a time that it saved, which may be a little behind ours. */
const SLACK_MS = 2 * 3_600_000;
const LONGEST_LIKELY_OUTAGE_MS = 400 * DAY_MS;
/** How long a date must stand: time for NTP to correct a likely one, and for a person to see an unlikely one. */
const PROBATION_MS = { likely: 600_000, unlikely: DAY_MS };

export class TrustedDate {
  /** The believed time less the monotonic clock's. */
  private offsetMs: number | undefined;
  private doubt: { offsetMs: number; sinceMs: number } | undefined;

  /** `lastSeenMs` is the last time believed before this start. */
  constructor(
    private readonly clock: Clock,
    private readonly lastSeenMs: number | undefined,
  ) {
    this.offsetMs = lastSeenMs === undefined ? undefined : lastSeenMs - clock.monoMs();
  }

  /** Undefined where no date has ever been believed. */
  nowMs(): number | undefined {
    return this.offsetMs === undefined ? undefined : this.offsetMs + this.clock.monoMs();
  }

  /** Undefined while the computer's date is believed. */
  doubtedForMs(): number | undefined {
    return this.doubt && this.clock.monoMs() - this.doubt.sinceMs;
  }

  /** Looks at the computer's date. Gives how far the believed time moved, beyond the time that passed. */
  update(): number {
    const [wallMs, monoMs] = [this.clock.wallMs(), this.clock.monoMs()];
    const offsetMs = wallMs - monoMs;
    const jumpMs = offsetMs - (this.offsetMs ?? offsetMs);
    if (wallMs < EARLIEST_MS || jumpMs < -SLACK_MS || jumpMs > DAY_MS) {
      if (!this.doubt || Math.abs(offsetMs - this.doubt.offsetMs) > SLACK_MS)
        this.doubt = { offsetMs, sinceMs: monoMs };
      const isLikely = wallMs >= (this.lastSeenMs ?? 0) - SLACK_MS && jumpMs <= LONGEST_LIKELY_OUTAGE_MS;
      if (wallMs < EARLIEST_MS || monoMs - this.doubt.sinceMs < PROBATION_MS[isLikely ? "likely" : "unlikely"])
        return 0;
    }
    this.doubt = undefined;
    this.offsetMs = offsetMs;
    return jumpMs;
  }
}
