import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { testBroker } from "../support/broker.js";
import { maskwatch, scratchFile } from "../support/cli.js";
import { metric, runDaemon } from "../support/daemon.js";
import { fleetFile, runFleet } from "../support/fleet.js";
import { httpServer } from "../support/http.js";
import { heatedSite } from "../support/publisher.js";

const validate = (file: string, ...flags: string[]) => maskwatch(["validate", "--config", file, ...flags]);

test("a real site is shown with its link and alarm, pages when it is killed, and can be forgotten", async () => {
  const [{ url }, hook] = [await testBroker(), await httpServer()];
  const notify = { ops: { type: "webhook", url: hook.url } };
  const fleet = await runFleet({ mqtt: { url }, fleet: { reconnectWithin: "0s" }, notify });
  let temperature = 20;
  const keys = { site: { id: "ridge", name: "Pine Ridge" }, mqtt: { url }, ...(await heatedSite(() => temperature)) };
  const site = await runDaemon(keys);
  await expect.poll(() => fleet.site("ridge")).toMatchObject({ name: "Pine Ridge", url: `${site.url}/` });
  await expect.poll(async () => metric(await fleet.metrics(), "maskwatch_temperature_celsius")).toBe(20);
  temperature = 60;
  const hot = { site: "ridge", transmitter: "tx", alarm: "temperature", severity: "critical", raisedBy: "site" };
  await expect.poll(() => fleet.json("/api/v1/alarms")).toMatchObject({ alarms: [hot] });

  await site.stop("SIGKILL");
  await expect.poll(() => hook.bodies().length).toBe(1);
  expect(hook.bodies()[0].events).toMatchObject([
    { transmitter: "ridge", alarm: "site_lost", severity: "critical", message: expect.stringContaining("Pine Ridge") },
  ]);
  expect((await maskwatch(["ack", "ridge", "site_lost", "--url", fleet.url])).stdout).toContain("acknowledged");
  expect((await maskwatch(["status", "--url", fleet.url])).stdout).toMatch(/ridge\/tx .* unknown[^]*site_lost/);
  expect((await fetch(`${fleet.url}/api/v1/sites/rigde/forget`, { method: "POST" })).status).toBe(404);
  expect((await maskwatch(["forget", "ridge", "--url", fleet.url])).code).toBe(0);
  expect(await fleet.status()).toMatchObject({ sites: [], transmitters: [], alarms: [] });
  expect(await fleet.stop()).toBe(0);
});

test("a site with nothing to poll is still heard", async () => {
  const { url } = await testBroker();
  await runDaemon({ mqtt: { url, keepAlive: "2s" } });
  const fleet = await runFleet({ mqtt: { url } });
  await expect.poll(() => fleet.site("ridge")).toMatchObject({ contact: "online" });
});

test("validate tells a fleet's config from a site's", async () => {
  const mqtt = { url: "mqtt://127.0.0.1:1" };
  const both = fleetFile({ mqtt, site: { id: "hq" }, dataDir: "d", log: { level: "warn" } });
  const [least, example, asSite, asFleet, bad] = await Promise.all([
    validate(scratchFile("least.yaml", `mqtt: { url: "${mqtt.url}" }`)),
    validate(packagePath("config/fleet.yaml")),
    validate(both),
    validate(both, "--fleet"),
    validate(fleetFile({ sites: { a: { url: "ftp://a" } }, fleet: { quietAftre: "1min" } })),
  ]);
  expect(least.stdout).toMatch(/pages nobody[^]*valid for `maskwatch fleet`/);
  expect(example.stdout).toMatch(/^\S+ is valid for .*\n {2}ridge\n {2}mesa\n/);
  expect(asSite.stdout).toContain("is valid. Site hq");
  expect(asFleet.stdout).toContain("valid for `maskwatch fleet`");
  expect([bad.code, bad.stderr]).toEqual([
    2,
    expect.stringMatching(/3 errors[^]*mqtt.url[^]*sites.a.url[^]*quietAfter/),
  ]);
});
