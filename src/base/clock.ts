export type Cancel = () => void;

export interface Clock {
  /** For delays and ages: it never steps, even when a board with no RTC learns the time. */
  monoMs(): number;
  /** For time stamps only. */
  wallMs(): number;
  after(delayMs: number, action: () => void): Cancel;
}

// Node fires a longer timer at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  monoMs: () => performance.now(),
  wallMs: () => Date.now(),
  after(delayMs, action) {
    // Node keeps a list for each distinct delay, so fractions would make a list a timer.
    const timer = setTimeout(action, Math.min(Math.max(0, Math.ceil(delayMs)), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

/** Resolves after the delay, or early when `signal` aborts. */
export function pause(clock: Clock, delayMs: number, signal?: AbortSignal): Promise<void> {
  if (delayMs <= 0 || signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      cancel();
      signal?.removeEventListener("abort", finish);
      resolve();
    };
    const cancel = clock.after(delayMs, finish);
    signal?.addEventListener("abort", finish);
  });
}

/** Waits for `work`, but no longer than the limit. Says whether it settled in time, and never rejects. */
export function settlesWithin(clock: Clock, limitMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = clock.after(limitMs, () => resolve(false));
    const settled = (): void => {
      cancel();
      resolve(true);
    };
    work.then(settled, settled);
  });
}

export function repeat(clock: Clock, periodMs: number, action: () => void): Cancel {
  const turn = (): void => {
    cancel = clock.after(periodMs, turn);
    action();
  };
  let cancel = clock.after(periodMs, turn);
  return () => cancel();
}
