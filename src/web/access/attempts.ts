import type { Clock } from "../../base/clock.js";

const WINDOW_MS = 60_000;
const MOST_KEYS = 1000;

/** Allows each key so many attempts in a minute. */
export class Attempts {
  private readonly windows = new Map<string, { count: number; endsMs: number }>();

  constructor(
    private readonly most: number,
    private readonly clock: Clock,
  ) {}

  /** How long until the key may try again; zero if it may now. */
  waitMs(key: string): number {
    const window = this.windows.get(key);
    return window && window.count >= this.most ? Math.max(0, window.endsMs - this.clock.monoMs()) : 0;
  }

  /** Counts an attempt before its outcome is known, so that many at once gain nothing. Returns a way to uncount it. */
  count(key: string): () => void {
    const nowMs = this.clock.monoMs();
    for (const [oldest, { endsMs }] of this.windows) {
      if (endsMs > nowMs && this.windows.size < MOST_KEYS) break;
      this.windows.delete(oldest);
    }
    const window = this.windows.get(key) ?? { count: 0, endsMs: nowMs + WINDOW_MS };
    this.windows.set(key, window);
    window.count++;
    return () => {
      window.count--;
    };
  }
}
