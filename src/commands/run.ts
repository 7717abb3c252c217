import type { Command } from "commander";
import { sizeHeapFor } from "../base/heap.js";
import { withConfig } from "./support/config-file.js";
import { Signals } from "./support/signals.js";

/** As for this many transmitters: a large file would take several times as long to read in a small heap. */
const READING_A_CONFIG = 100;

export function define(command: Command): void {
  withConfig(command).description("watch a site; SIGHUP reloads its config").action(run);
}

async function run(flags: { config: string }): Promise<void> {
  const signals = new Signals();
  const { loadConfig } = await import("../daemon/config.js");
  const { serve } = await import("./support/service.js");
  let transmitters = 0;
  await serve(
    {
      load() {
        sizeHeapFor(READING_A_CONFIG);
        try {
          const loaded = loadConfig(flags.config);
          transmitters = Object.keys(loaded.config.transmitters).length;
          return loaded;
        } finally {
          sizeHeapFor(transmitters);
        }
      },
      start: async (config, log) => (await import("../daemon/daemon.js")).startDaemon(config, { log }),
    },
    signals,
  );
}
