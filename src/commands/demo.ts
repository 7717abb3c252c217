import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { systemClock } from "../base/clock.js";
import { packagePath } from "../base/package.js";
import { tour } from "../simulator/tour.js";
import type { DemoControls } from "../web/api/contract.js";
import { portFlag } from "./support/flags.js";
import { Signals } from "./support/signals.js";

interface Flags {
  port: number;
  dataDir?: string;
  tour: boolean;
}

export function define(command: Command): void {
  command
    .description("watch a simulated site, with its own broker")
    .option("--port <n>", "the dashboard's port; 0 takes any free one", portFlag, 9794)
    .option("--data-dir <folder>", "keep the record here, and not in a temporary folder")
    .option("--no-tour", "start no fault until asked to on the dashboard")
    .action(demo);
}

async function demo(flags: Flags): Promise<void> {
  const signals = new Signals();
  const site = await (await import("../simulator/demo-site.js")).startDemoSite();
  const dataDir = flags.dataDir ? resolve(flags.dataDir) : mkdtempSync(join(tmpdir(), "maskwatch-demo-"));
  let endTour: (() => void) | undefined;
  // Once someone takes the controls, the tour keeps its hands off.
  const controls: DemoControls = {
    faults: () => site.faults(),
    set(name, on) {
      endTour?.();
      site.set(name, on);
    },
  };
  try {
    const env = { ...site.env, DATA_DIR: dataDir, HTTP_PORT: String(flags.port) };
    const { config } = (await import("../daemon/config.js")).loadConfig(packagePath("config/demo.yaml"), env);
    const log = await (await import("../base/log.js")).createLog(config.log);
    const daemon = await (await import("../daemon/daemon.js")).startDaemon(config, { log, demo: controls });
    console.log(`
maskwatch is watching a simulated site. No hardware is involved.

  Dashboard  ${daemon.url}/
  Metrics    ${daemon.url}/metrics
  Status     ${daemon.url}/api/v1/status
  MQTT       ${config.mqtt?.url ?? ""}  topics maskwatch/${config.site.id}/#

${flags.tour ? "The first fault begins in 10 s. " : ""}Ctrl-C stops the demo.
`);
    if (flags.tour) endTour = tour(site, systemClock, (text) => log.info(text));
    // There is no config to reload, so a closed terminal ends the demo too.
    await signals.next();
    await daemon.stop();
  } finally {
    endTour?.();
    site.close();
    if (!flags.dataDir) rmSync(dataDir, { recursive: true, force: true });
  }
}
