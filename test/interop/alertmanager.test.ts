import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { scratchDir, scratchFile } from "../support/cli.js";
import { httpServer } from "../support/http.js";
import { freePort } from "../support/net.js";
import { MINUTE, notifySite, PAT } from "../support/notify.js";

/** Debian's Alertmanager, alone on loopback, passing what it gets to a receiver of ours. */
async function alertmanager(port?: number) {
  const receiver = await httpServer();
  const settings = {
    route: { receiver: "hook", group_by: ["..."], group_wait: "0s", group_interval: "100ms" },
    receivers: [{ name: "hook", webhook_configs: [{ url: receiver.url }] }],
  };
  const address = `127.0.0.1:${(port ??= await freePort())}`;
  const flags = [
    `--config.file=${scratchFile("alertmanager.yml", JSON.stringify(settings))}`,
    `--storage.path=${scratchDir()}`,
    `--web.listen-address=${address}`,
    "--cluster.listen-address=",
  ];
  const child = spawn("prometheus-alertmanager", flags, { stdio: "ignore" });
  const closed = once(child, "close");
  const stop = async () => void (child.kill("SIGKILL"), await closed);
  onTestFinished(stop);
  const firing = async () => (await fetch(`http://${address}/api/v2/alerts`)).json();
  await expect.poll(firing).toEqual([]);
  const told = () => receiver.bodies().map((body) => body.status);
  return { port, stop, firing, told, config: { type: "alertmanager", url: `http://${address}` } };
}

test("with no severity label, an alarm is one alert from raise to clear, even with our clock in 1970", async () => {
  const server = await alertmanager();
  const site = notifySite({ notify: { am: { ...server.config, labels: { team: "rf" }, severityLabel: false } } });
  site.clock.stepWall(-site.clock.wallMs());
  site.raise("vswr", "warning");
  await site.pass();
  const [first] = await server.firing();
  expect(first.labels).toEqual({ alertname: "vswr", site: "ridge", transmitter: "k27ab", team: "rf" });
  expect(first.generatorURL).toBe("https://ridge.example/watch/#/alarms/k27ab/vswr");
  await expect.poll(server.told).toEqual(["firing"]);

  site.raise("vswr", "critical");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  await site.pass();
  const annotations = { severity: "critical", acknowledged: expect.stringContaining("by pat") };
  expect(await server.firing()).toMatchObject([{ fingerprint: first.fingerprint, annotations }]);
  site.clear("vswr");
  await site.pass();
  expect(await server.firing()).toEqual([]);
  await expect.poll(server.told).toEqual(["firing", "resolved"]);
  expect(site.logged.join()).not.toContain("failed");
});

test("a change of severity ends the old alert; maintenance ends both", async () => {
  const server = await alertmanager();
  const site = notifySite({ notify: { am: server.config } });
  for (const severity of ["warning", "critical", "warning"] as const) {
    site.raise("vswr", severity);
    await site.pass(MINUTE);
    expect(await server.firing()).toMatchObject([{ labels: { severity } }]);
  }
  site.alarms.startMaintenance("k27ab", MINUTE, PAT);
  await site.pass();
  expect(await server.firing()).toEqual([]);
  await site.pass(MINUTE);
  expect(await server.firing()).toHaveLength(1);
});

test("a firing alert is sent again after either side restarts, and ends if its clearing was lost", async () => {
  let server = await alertmanager();
  const site = notifySite({ notify: { am: server.config } });
  site.raise("vswr");
  await site.pass();
  for (const resend of [() => site.pass(MINUTE), () => site.restart()]) {
    await server.stop();
    server = await alertmanager(server.port);
    await resend();
    expect(await server.firing()).toHaveLength(1);
  }
  await site.restart({ sections: {} });
  site.clear("vswr");
  await site.restart();
  expect(await server.firing()).toEqual([]);
});

test.each([false, true])("with our clock an hour fast a cleared alarm ends, after a restart: %s", async (restarts) => {
  const server = await alertmanager();
  const site = notifySite({ notify: { am: server.config } });
  site.clock.stepWall(Date.now() + 60 * MINUTE - site.clock.wallMs());
  site.raise("vswr");
  await site.pass(0);
  expect(await server.firing()).toHaveLength(1);
  site.clear("vswr");
  await (restarts ? site.restart() : site.pass(0));
  expect(await server.firing()).toEqual([]);
});
