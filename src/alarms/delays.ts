import type { Condition, Severity, Timing } from "./types.js";

/**
 * Raise and clear delays for one alarm. They run on the times of the measurements, so one reading that merely stays
 * fresh confirms nothing: a delay ends only when a later measurement agrees.
 */
export class Delays {
  private activeSinceMs: number | undefined;
  private severitySinceMs = 0;
  private severity: Severity | undefined;
  private normalSinceMs: number | undefined;

  /** The level that has now lasted long enough to replace `held`, or else `held`. Null is no alarm. */
  settle(held: Severity | null, condition: Condition, timing: Timing, nowMs: number): Severity | null {
    if (condition.state === "active") {
      const atMs = condition.evidenceMs ?? nowMs;
      this.normalSinceMs = undefined;
      this.activeSinceMs ??= atMs;
      if (this.severity !== condition.severity) [this.severity, this.severitySinceMs] = [condition.severity, atMs];
      const delayMs = held === "critical" ? timing.clearAfterMs : timing.raiseAfterMs;
      if (atMs - this.severitySinceMs >= delayMs) return condition.severity;
      // Swinging between warning and critical is at least a warning.
      return held ?? (atMs - this.activeSinceMs >= timing.raiseAfterMs ? "warning" : null);
    }
    // A gap in the evidence may not count towards lowering an alarm, any more than towards clearing it.
    if (condition.state !== "unknown" || held === "critical") this.activeSinceMs = this.severity = undefined;
    if (condition.state !== "normal") {
      this.normalSinceMs = undefined;
      return held;
    }
    const atMs = condition.evidenceMs ?? nowMs;
    this.normalSinceMs ??= atMs;
    return atMs - this.normalSinceMs >= timing.clearAfterMs ? null : held;
  }
}
