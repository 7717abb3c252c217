import type { Condition, Severity, Timing } from "./types.js";

/** A fault that comes and goes, as arcing does, is raised once it adds up to this many delays, and to a minute. */
const RECURRING_DELAYS = 12;
const LEAST_RECURRING_MS = 60_000;

/**
 * Raise and clear delays for one alarm. They run on the times of the measurements, so one reading that merely stays
 * fresh confirms nothing: a delay ends only when a later measurement agrees.
 */
export class Delays {
  private activeSinceMs: number | undefined;
  private severitySinceMs = 0;
  private severity: Severity | undefined;
  private normalSinceMs: number | undefined;
  /** Whether the alarm just raised came from many short spells, and not from a long one. */
  recurring = false;
  /** The spells that ended too soon to be raised, since it was last normal for long enough to clear. */
  private spellsMs = 0;

  /** The level that has now lasted long enough to replace `raised`, or else `raised`. Null is no alarm. */
  settle(raised: Severity | null, condition: Condition, timing: Timing, nowMs: number): Severity | null {
    if (condition.state === "active") {
      const atMs = condition.evidenceMs ?? nowMs;
      this.normalSinceMs = undefined;
      this.activeSinceMs ??= atMs;
      if (this.severity !== condition.severity) [this.severity, this.severitySinceMs] = [condition.severity, atMs];
      const delayMs = raised === "critical" ? timing.clearAfterMs : timing.raiseAfterMs;
      this.recurring = this.spellsMs >= Math.max(RECURRING_DELAYS * timing.raiseAfterMs, LEAST_RECURRING_MS);
      if (this.recurring) this.spellsMs = 0;
      if (this.recurring || atMs - this.severitySinceMs >= delayMs) return condition.severity;
      // Swinging between warning and critical is at least a warning.
      return raised ?? (atMs - this.activeSinceMs >= timing.raiseAfterMs ? "warning" : null);
    }
    const atMs = (condition.state === "normal" ? condition.evidenceMs : undefined) ?? nowMs;
    if (raised || condition.state === "hidden") this.spellsMs = 0;
    else if (condition.state === "normal") {
      this.spellsMs += Math.min(atMs - (this.activeSinceMs ?? atMs), timing.raiseAfterMs);
    }
    // A gap in the evidence may not count towards lowering an alarm, any more than towards clearing it.
    if (condition.state !== "unknown" || raised === "critical") this.activeSinceMs = this.severity = undefined;
    if (condition.state !== "normal") {
      this.normalSinceMs = undefined;
      return raised;
    }
    this.normalSinceMs ??= atMs;
    if (atMs - this.normalSinceMs < timing.clearAfterMs) return raised;
    this.spellsMs = 0;
    return null;
  }
}
