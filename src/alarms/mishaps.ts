/** Errors in maskwatch's own code. What keeps throwing judges nothing, and a line in the log would tell nobody. */
import type { Condition } from "./types.js";

/** One error is no gap in the watch, since the next turn does the same work. */
const LEAST_IN_ROW = 3;
const FORGET_AFTER_MS = 600_000;

const NONE: Condition = { state: "normal", message: () => "Every check runs again." };

export class Mishaps {
  /** By what failed, so the config bounds them. */
  private readonly byWork = new Map<string, { count: number; lastMs: number; why: string }>();

  note(work: string, why: string, nowMs: number): void {
    this.byWork.set(work, { count: (this.byWork.get(work)?.count ?? 0) + 1, lastMs: nowMs, why });
  }

  condition(nowMs: number): Condition {
    for (const [work, { lastMs }] of this.byWork) if (nowMs - lastMs > FORGET_AFTER_MS) this.byWork.delete(work);
    const failing = [...this.byWork].filter(([, { count }]) => count >= LEAST_IN_ROW);
    const [first] = failing;
    if (!first) return NONE;
    const more = failing.length > 1 ? `, as do ${failing.length - 1} more` : "";
    const message = (): string =>
      `${first[0]} keeps failing (${first[1].why})${more}, so a fault may go unseen. ` +
      "This is an error in maskwatch: report it with the log.";
    return { state: "active", severity: "warning", causes: failing.map(([work]) => work), message };
  }
}
