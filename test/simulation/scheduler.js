/** Virtual time. Timers fire in order, and every promise that one settles runs before the next. */
const realImmediate = setImmediate;
/** Node runs the promises between two immediates, so a batch of them costs only one turn of its loop. */
const BATCH = 512;

let loading = 0;

/** Virtual time stands still while a module loads, which takes real time. */
export function whileLoading(work) {
  loading++;
  return work.finally(() => loading--);
}

export class Scheduler {
  nowMs = 0;
  /** The latest first. There are a few dozen, and most are put in near the end. */
  #timers = [];

  /** A timer with an `owner` fires only while that is `alive`. */
  after(delayMs, action, owner) {
    const timer = { atMs: this.nowMs + Math.max(0, Math.ceil(delayMs)), action, owner };
    const timers = this.#timers;
    let place = timers.length;
    for (; place > 0 && timers[place - 1].atMs <= timer.atMs; place--) timers[place] = timers[place - 1];
    timers[place] = timer;
    return () => void (timer.action = undefined);
  }

  /** Resolves after `stop`. What a timer throws goes to `failed`. */
  run(failed) {
    return new Promise((resolve) => {
      const step = () => {
        const timer = loading || this.stopped ? undefined : this.#timers.pop();
        if (!timer?.action || timer.owner?.alive === false) return;
        this.nowMs = timer.atMs;
        try {
          timer.action();
        } catch (error) {
          failed(error);
        }
      };
      const batch = () => {
        if (this.stopped) return resolve();
        if (loading) return void setTimeout(batch, 1);
        for (let i = 0; i < BATCH; i++) realImmediate(step);
        realImmediate(batch);
      };
      batch();
    });
  }

  stop() {
    this.stopped = true;
  }
}
