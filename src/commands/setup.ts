import { resolve } from "node:path";
import type { Command } from "commander";
import { systemClock } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { configToWrite, USUAL_PLACES } from "./support/config-file.js";
import { portFlag } from "./support/flags.js";
import { Signals } from "./support/signals.js";
import { watchSite } from "./support/site.js";

/** For the last reply to reach the page. */
const LINGER_MS = 500;

export function define(command: Command): void {
  command
    .description("set a site up, or change it, on a guided page in your browser")
    .option("--config <file>", `the file to open or make (default: ${USUAL_PLACES})`)
    .option("--port <n>", "the page's port; 0 takes any free one", portFlag, 9795)
    .action(setup);
}

async function setup(flags: { config?: string; port: number }): Promise<void> {
  const signals = new Signals();
  const file = flags.config ?? configToWrite();
  const { loadConfig } = await import("../daemon/config.js");
  const { startSetup } = await import("../commissioning/setup/server.js");
  const log = await (await import("../base/log.js")).createLog({ level: "error", format: "text" });

  let end = (): void => undefined;
  const ended = new Promise<void>((done) => (end = done));
  let watching: Promise<void> | undefined;
  const startWatching = (): Promise<string> =>
    new Promise((started, failed) => {
      if (watching) throw new InputError("It is being started already.");
      watching = watchSite(file, signals, started);
      watching.catch(() => (watching = undefined));
      watching.catch(failed);
    });
  const finish = async (watch: boolean): Promise<string | null> => {
    const url = watch ? await startWatching() : null;
    systemClock.after(LINGER_MS, end);
    return url;
  };

  const page = await startSetup({ file, port: flags.port, load: loadConfig, finish, clock: systemClock, log });
  const { port } = new URL(page.link);
  console.log(`
Open this link to set up ${resolve(file)}:

  ${page.link}

It works only on this computer, and only until setup ends. Ctrl-C ends it.
From another computer, first run there: ssh -L ${port}:127.0.0.1:${port} USER@THIS-COMPUTER
`);
  await Promise.race([ended, signals.next()]);
  await page.stop();
  await watching;
}
