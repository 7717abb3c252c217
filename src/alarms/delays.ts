/**
 * Raise and clear delays. They run on the times of the measurements, so one reading that merely stays fresh confirms
 * nothing: a delay ends only when a later measurement agrees.
 */
import type { Condition, Severity, Timing } from "./types.js";

/** A fault that comes and goes, as arcing does, is raised once it adds up to this many delays, and to a minute. */
const RECURRING_DELAYS = 12;
const LEAST_RECURRING_MS = 60_000;

export const evidenceMsOf = (condition: Condition, nowMs: number): number =>
  ("evidenceMs" in condition ? condition.evidenceMs : undefined) ?? nowMs;

/** The delays of one yes-or-no question. Each method is told whether the answer stands, and says whether it does now. */
export class Delay {
  /** Whether it has just come to stand through many short spells, and not a long one. */
  recurring = false;
  private sinceMs: number | undefined;
  private absentSinceMs: number | undefined;

  constructor(
    /** How long the present spell has lasted. An earlier run may have seen its start. */
    public lastedMs = 0,
    /** The spells that ended too soon, since it was last absent for long enough to clear. */
    public spellsMs = 0,
  ) {}

  present(stands: boolean, atMs: number, { raiseAfterMs }: Timing, nowMs = atMs): boolean {
    this.absentSinceMs = undefined;
    this.sinceMs ??= atMs - this.lastedMs;
    this.lastedMs = nowMs - this.sinceMs;
    this.recurring = this.spellsMs >= Math.max(RECURRING_DELAYS * raiseAfterMs, LEAST_RECURRING_MS);
    if (!stands && !this.recurring && atMs - this.sinceMs < raiseAfterMs) return false;
    this.drop();
    return true;
  }

  absent(stands: boolean, atMs: number, { raiseAfterMs, clearAfterMs }: Timing): boolean {
    this.recurring = false;
    const spellMs = this.sinceMs === undefined ? this.lastedMs : atMs - this.sinceMs;
    this.drop(this.spellsMs + Math.min(spellMs, raiseAfterMs));
    this.absentSinceMs ??= atMs;
    if (atMs - this.absentSinceMs < clearAfterMs) return stands;
    this.spellsMs = 0;
    return false;
  }

  /** A gap in the evidence never counts towards an end. */
  unseen(isHidden: boolean): void {
    this.absentSinceMs = undefined;
    if (isHidden) this.drop();
  }

  private drop(spellsMs = 0): void {
    this.sinceMs = undefined;
    this.lastedMs = 0;
    this.spellsMs = spellsMs;
  }
}

/** For one alarm. Being at fault and being critical are timed apart, so either may come and go while the other rests. */
export class Delays {
  private readonly any: Delay;
  private readonly critical: Delay;

  /** From an earlier run's `progress`. */
  constructor(progress: readonly number[] = []) {
    this.any = new Delay(progress[0], progress[1]);
    this.critical = new Delay(progress[2], progress[3]);
  }

  get recurring(): boolean {
    return this.any.recurring || this.critical.recurring;
  }

  /** How far it has got towards a raise, if anywhere. */
  get progress(): number[] | undefined {
    const { any, critical } = this;
    if (!(any.lastedMs || any.spellsMs || critical.lastedMs || critical.spellsMs)) return undefined;
    return [any.lastedMs, any.spellsMs, critical.lastedMs, critical.spellsMs].map(Math.floor);
  }

  /** The level that has now lasted long enough to replace `raised`, or else `raised`. Null is no alarm. */
  settle(raised: Severity | null, condition: Condition, timing: Timing, nowMs: number): Severity | null {
    const { any, critical } = this;
    const atMs = evidenceMsOf(condition, nowMs);
    if (condition.state === "active") {
      const isAtFault = any.present(raised !== null, atMs, timing, nowMs);
      const isCritical =
        condition.severity === "critical"
          ? critical.present(raised === "critical", atMs, timing, nowMs)
          : critical.absent(raised === "critical", atMs, timing);
      return isCritical ? "critical" : isAtFault ? "warning" : null;
    }
    if (condition.state === "normal") {
      // Only a warning that lasts lowers a critical. Normal leads to its clearing.
      if (raised === "critical") critical.unseen(false);
      else critical.absent(false, atMs, timing);
      return any.absent(raised !== null, atMs, timing) ? raised : null;
    }
    any.unseen(condition.state === "hidden");
    critical.unseen(condition.state === "hidden");
    return raised;
  }
}
