/** What the checks have lately said of one alarm. */
import { Delay, Delays, evidenceMsOf } from "./delays.js";
import type { AlarmRecord, Condition, Timing } from "./types.js";

/** How long a page waits for evidence, at a start or when the evidence stops, before it goes without. */
const EVIDENCE_WAIT_MS = 30_000;

export class Slot {
  readonly delays: Delays;
  record?: AlarmRecord;
  /** Undefined until a check has reported since the start. */
  seen?: Condition["state"];
  /** Acknowledged before a crash, and not seen since. If it is found normal, its clearing may have been lost. */
  unproven = false;
  private readonly causes = new Map<string, Delay>();
  private judgedMs: number;
  private confirmedMs: number;
  private standsFromMs = Infinity;

  constructor(startMs: number, progress?: readonly number[]) {
    this.delays = new Delays(progress);
    this.judgedMs = this.confirmedMs = startMs;
  }

  /** May someone be paged for the alarm as it is recorded? Not while the evidence says that it is over, or less. */
  stands(nowMs: number): boolean {
    return nowMs >= this.standsFromMs;
  }

  /** `confirms` says that the condition is the very fault that is recorded. */
  see({ state }: Condition, confirms: boolean, { clearAfterMs }: Timing, nowMs: number): void {
    this.seen = state;
    if (state === "active" || state === "normal") this.judgedMs = nowMs;
    if (confirms) this.standsFromMs = this.confirmedMs = nowMs;
    else if (state === "normal") this.standsFromMs = Infinity;
    // A lesser fault that comes and goes may never lower the alarm, and someone must still hear of it.
    else if (state === "active") this.standsFromMs = this.confirmedMs + clearAfterMs + EVIDENCE_WAIT_MS;
    else this.standsFromMs = this.judgedMs + EVIDENCE_WAIT_MS;
  }

  /** The causes that stand. Each has the alarm's delays, except that one which is no measurement's stands at once. */
  settleCauses(standing: readonly string[], condition: Condition, timing: Timing, nowMs: number): string[] {
    if (condition.state !== "active" && condition.state !== "normal") {
      for (const delay of this.causes.values()) delay.unseen(condition.state === "hidden");
      return [...standing];
    }
    const present = (condition.state === "active" && condition.causes) || [];
    const atMs = evidenceMsOf(condition, nowMs);
    return [...new Set([...standing, ...present, ...this.causes.keys()])].filter((cause) => {
      const delay = this.causes.get(cause) ?? new Delay();
      this.causes.set(cause, delay);
      const stood = standing.includes(cause);
      if (present.includes(cause)) return delay.present(stood || condition.evidenceMs === undefined, atMs, timing);
      const stands = delay.absent(stood, atMs, timing);
      if (!stands && !delay.spellsMs) this.causes.delete(cause);
      return stands;
    });
  }

  forgetCauses(): void {
    this.causes.clear();
  }
}
