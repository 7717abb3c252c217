/** The shipped files in config/mosquitto/, on Debian's Mosquitto, with only their paths and addresses changed. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { connectAsync } from "mqtt";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { subscriber } from "../support/broker.js";
import { scratchFile } from "../support/cli.js";
import { runDaemon } from "../support/daemon.js";
import { publisher, runFleet, stateOf, testFleet } from "../support/fleet.js";
import { tcpServer } from "../support/net.js";
import { heatedSite } from "../support/publisher.js";
import { certificate } from "./support/certificate.js";
import { mosquitto } from "./support/mosquitto.js";

const PASSWORD = "change-me";
/** Mosquitto's own, which the test broker otherwise lifts. */
const DEFAULT_QUEUE = "max_queued_messages 1000";
/** A second reader, since the broker allows each user one connection. */
const ARCHIVE = ["user archive", "topic read maskwatch/#", ""];

function shipped(name: string, changes: Record<string, string>) {
  let text = readFileSync(packagePath(`config/mosquitto/${name}`), "utf8");
  for (const [from, to] of Object.entries(changes)) {
    expect(text).toContain(from);
    text = text.replaceAll(from, to);
  }
  return text.split("\n").filter((line) => !line.startsWith("listener "));
}

async function central() {
  const { cert, key } = certificate("127.0.0.1");
  const passwords = scratchFile("passwd", "");
  for (const user of ["ridge", "mesa", "fleet", "archive"])
    execFileSync("mosquitto_passwd", ["-b", passwords, user, PASSWORD]);
  const broker = await mosquitto([
    DEFAULT_QUEUE,
    ...shipped("central.conf", {
      "/etc/mosquitto/certs/broker.crt": cert,
      "/etc/mosquitto/certs/broker.key": key,
      "/etc/mosquitto/maskwatch.passwd": passwords,
      "/etc/mosquitto/maskwatch.acl": scratchFile("acl", [...shipped("maskwatch.acl", {}), ...ARCHIVE].join("\n")),
    }),
  ]);
  const url = `mqtts://127.0.0.1:${broker.port}`;
  const login = (username: string) => ({ username, password: PASSWORD, ca: readFileSync(cert) });
  return { ...broker, url, cert, login, keys: (username: string) => ({ url, username, password: PASSWORD, ca: cert }) };
}

test("the ACLs confine a site to its own topics, and the fleet to reading", async () => {
  const { url, login, keys } = await central();
  await expect(connectAsync(url, { ca: login("").ca, reconnectPeriod: 0 })).rejects.toThrow(/not authorized/i);
  const fleet = await subscriber(url, "#", login("fleet"));
  const mesa = await subscriber(url, "#", { ...login("mesa"), clientId: "maskwatch-ridge" });
  await runDaemon({ mqtt: keys("ridge") });
  await expect.poll(() => fleet.texts("ridge/status")).toEqual(["online"]);

  for (const { client } of [fleet, mesa]) {
    for (const site of ["ridge", "fleet", "mesa"]) {
      await client.publishAsync(`maskwatch/${site}/status`, client === mesa.client ? "mesa" : "fleet", { qos: 1 });
    }
  }
  await expect.poll(() => fleet.texts("mesa/status")).toEqual(["mesa"]);
  expect(fleet.texts("/status")).toEqual(["online", "mesa"]);
  expect(mesa.messages).toEqual([]);
});

test("a bridged site is seen, is lost with its link, and what happened meanwhile arrives", async () => {
  const hub = await central();
  const link = (port?: number) =>
    tcpServer((near) => {
      const far = connect(hub.port, "127.0.0.1").on("error", () => near.destroy());
      near.on("close", () => far.destroy());
      near.pipe(far).pipe(near);
    }, port);
  const first = await link();
  const local = await mosquitto(
    shipped("bridge.conf", { "broker.example.net:8883": first.address, "/etc/mosquitto/certs/ca.crt": hub.cert }),
  );
  let temperature = 20;
  const [fleet, site] = await Promise.all([
    runFleet({ mqtt: hub.keys("fleet"), fleet: { reconnectWithin: "0s" } }),
    runDaemon({ mqtt: { url: local.url }, ...(await heatedSite(() => temperature)) }),
  ]);
  const seen = async () => {
    const { sites, transmitters } = await fleet.status();
    const [{ readings, alarms } = { readings: {}, alarms: [] }] = transmitters;
    return [sites[0]?.contact, readings.temperature?.value, ...alarms.map(({ alarm }) => alarm)];
  };
  await expect.poll(seen).toEqual(["online", 20]);
  const archive = await subscriber(hub.url, "maskwatch/ridge/events", hub.login("archive"));
  await first.close();
  await expect.poll(seen).toEqual(["lost", null]);

  const atSite = await subscriber(local.url, "maskwatch/ridge/events");
  temperature = 60;
  await expect.poll(() => atSite.last("events")?.type).toBe("raised");
  await link(first.port);
  await expect.poll(seen).toEqual(["online", 60, "temperature"]);
  await expect.poll(() => archive.last("events")).toEqual(atSite.last("events"));
  await site.stop("SIGKILL");
  await expect.poll(seen).toEqual(["lost", null, "temperature"]);
  expect(await fleet.metrics()).not.toMatch(/dropped_total.* [1-9]/);
});

test("a fleet that starts late gets more retained messages than Mosquitto would queue", async () => {
  const { url } = await mosquitto(["allow_anonymous true", DEFAULT_QUEUE]);
  const publish = await publisher(url);
  await Promise.all(Array.from({ length: 1200 }, (_, i) => publish(`s${i % 400}/t${i}/state`, stateOf())));
  const fleet = await testFleet(url);
  await expect.poll(() => fleet.sites.messages).toBe(1200);
});
