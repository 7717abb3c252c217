const EXIT_LIMIT_MS = 1800;

/** Resolves at SIGTERM or SIGINT. Call it before starting anything, so that an early signal is not fatal. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) {
      process.on(signal, () => {
        // A name lookup or a wedged USB adapter can outlast any close.
        setTimeout(() => process.exit(), EXIT_LIMIT_MS).unref();
        resolve();
      });
    }
  });
}
