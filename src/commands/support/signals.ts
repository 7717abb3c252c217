const EXIT_LIMIT_MS = 1800;

/** Make it before starting anything, so that an early signal is kept and is not fatal. */
export class Signals {
  private stop = false;
  private reload = false;
  private wake: (() => void) | undefined;

  constructor() {
    for (const signal of ["SIGTERM", "SIGINT"]) {
      process.on(signal, () => {
        // A name lookup or a wedged USB adapter can outlast any close.
        setTimeout(() => process.exit(), EXIT_LIMIT_MS).unref();
        this.stop = true;
        this.wake?.();
      });
    }
    process.on("SIGHUP", () => {
      this.reload = true;
      this.wake?.();
    });
  }

  async next(): Promise<"stop" | "reload"> {
    if (!this.stop && !this.reload) await new Promise<void>((resolve) => (this.wake = resolve));
    this.reload = false;
    return this.stop ? "stop" : "reload";
  }
}
