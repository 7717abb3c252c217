import type { Clock } from "../../src/base/clock.js";

/** A clock that moves only when told to. */
export class ManualClock implements Clock {
  private nowMs = 0;
  private timers = new Set<{ atMs: number; action: () => void }>();

  constructor(private wallAtZeroMs = Date.UTC(2026, 0, 1)) {}

  monoMs = () => this.nowMs;
  wallMs = () => this.wallAtZeroMs + this.nowMs;

  after(delayMs: number, action: () => void) {
    const timer = { atMs: this.nowMs + Math.max(0, delayMs), action };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  get pending() {
    return this.timers.size;
  }

  /** Steps the wall clock alone, as NTP does on a board with no RTC. */
  stepWall(byMs: number) {
    this.wallAtZeroMs += byMs;
  }

  /** Fires due timers in order, letting promises and waiting I/O run after each. */
  async advance(byMs: number) {
    const endMs = this.nowMs + byMs;
    for (;;) {
      await new Promise(setImmediate);
      const [next] = [...this.timers].filter((timer) => timer.atMs <= endMs).sort((a, b) => a.atMs - b.atMs);
      if (!next) break;
      this.timers.delete(next);
      this.nowMs = next.atMs;
      next.action();
    }
    this.nowMs = endMs;
  }
}
