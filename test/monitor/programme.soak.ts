import { expect, onTestFinished, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { packagePath } from "../../src/base/package.js";
import { loadConfig } from "../../src/daemon/config.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { startDemoSite } from "../../src/simulator/demo-site.js";
import { scratchDir } from "../support/cli.js";

test("the demo's lost programme is raised and cleared, through its tuner", async () => {
  const site = await startDemoSite();
  onTestFinished(() => site.close());
  const { config } = loadConfig(packagePath("config/demo.yaml"), {
    ...site.env,
    DATA_DIR: scratchDir(),
    HTTP_PORT: "0",
  });
  const daemon = await startDaemon(config, { log: silentLog() });
  onTestFinished(() => daemon.stop());
  const alarm = () => daemon.alarms.activeAlarm("k27ab", "no_program")?.severity;
  site.set("lost-programme", true);
  await expect.poll(alarm).toBe("critical");
  site.set("lost-programme", false);
  await expect.poll(alarm).toBeUndefined();
});
