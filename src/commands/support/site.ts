import { statSync } from "node:fs";
import { sizeHeapFor } from "../../base/heap.js";
import type { Signals } from "./signals.js";

/** A large file would take several times as long to read in a small heap, so its transmitters are guessed first. */
const BYTES_A_TRANSMITTER = 1000;

/** Watches a site until told to stop. `onStart` is given the dashboard's address. */
export async function watchSite(file: string, signals: Signals, onStart?: (url: string) => void): Promise<void> {
  const { loadConfig } = await import("../../daemon/config.js");
  const { serve } = await import("./service.js");
  let transmitters = 0;
  await serve(
    {
      load() {
        sizeHeapFor((statSync(file, { throwIfNoEntry: false })?.size ?? 0) / BYTES_A_TRANSMITTER);
        try {
          const loaded = loadConfig(file);
          transmitters = Object.keys(loaded.config.transmitters).length;
          return { ...loaded, warnings: [...loaded.warnings, ...loaded.gaps] };
        } finally {
          sizeHeapFor(transmitters);
        }
      },
      async start(config, log, lifetime) {
        const daemon = await (await import("../../daemon/daemon.js")).startDaemon(config, { log, lifetime });
        onStart?.(daemon.url);
        return daemon;
      },
    },
    signals,
  );
}
