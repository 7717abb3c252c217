import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { subscriber } from "../support/broker.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { runDaemon } from "../support/daemon.js";
import { heatedSite, publishing } from "../support/publisher.js";
import { certificate } from "./support/certificate.js";
import { mosquitto } from "./support/mosquitto.js";

/** What a new subscriber is given, by topic. */
async function retainedOn(url: string) {
  const { client, messages } = await subscriber(url, "#");
  // Mosquitto sends retained messages before this one.
  await client.publishAsync("end", "end", { qos: 1 });
  while (!messages.some(({ topic }) => topic === "end")) await new Promise((done) => client.once("message", done));
  await client.endAsync();
  return Object.fromEntries(messages.filter(({ retain }) => retain).map(({ topic, text }) => [topic, text]));
}

test("Mosquitto gets events and retained state, sends the will on SIGKILL, and is cleared of what was removed", async () => {
  const { url } = await mosquitto();
  const heard = await subscriber(url);
  const dir = scratchDir();
  const daemon = await runDaemon({ ...(await heatedSite(() => 90)), mqtt: { url } }, dir);
  await expect.poll(() => heard.last("tx/alarms/temperature")).toMatchObject({ active: true, severity: "critical" });
  expect(heard.all("events")).toMatchObject([{ seq: 1, alarm: "temperature", type: "raised" }]);
  await daemon.stop("SIGKILL");
  await expect.poll(async () => (await retainedOn(url))["maskwatch/ridge/status"]).toBe("offline");
  await runDaemon({ mqtt: { url } }, dir);
  await expect
    .poll(() => retainedOn(url))
    .toEqual({ "maskwatch/ridge/status": "online", "maskwatch/ridge/info": expect.any(String) });
});

test("a Mosquitto that has lost its memory is given every retained topic again", async () => {
  const broker = await mosquitto();
  const site = await publishing({ url: broker.url });
  site.set(true);
  const topics = async () => Object.keys(await retainedOn(broker.url));
  await expect.poll(topics).toHaveLength(4);
  await broker.stop("SIGKILL");
  await broker.start();
  await expect.poll(topics).toHaveLength(4);
});

test("TLS with a client certificate and a login works, and each wrong part is an alarm that says why", async () => {
  const [server, client] = [certificate("127.0.0.1"), certificate("127.0.0.1")];
  const passwords = scratchFile("passwords", "");
  execFileSync("mosquitto_passwd", ["-b", passwords, "op", "s3cret"], { stdio: "pipe" });
  const tls = [`certfile ${server.cert}`, `keyfile ${server.key}`, `cafile ${client.cert}`, "require_certificate true"];
  const { port } = await mosquitto([...tls, `password_file ${passwords}`]);
  const url = `mqtts://127.0.0.1:${port}`;
  const good = { url, ca: server.cert, ...client, username: "op", password: "s3cret", alarmAfter: "0s" };
  const wrong = [
    [{ ca: undefined }, /self-signed/],
    [{ cert: undefined, key: undefined }, /certificate required|ECONNRESET|EPIPE/],
    [{ key: server.key }, /mismatch/],
    [{ key: passwords }, /unsupported|no start line/],
    [{ password: "other" }, /Not authorized/],
  ];
  for (const [keys, reason] of wrong) {
    const site = await publishing({ ...good, ...keys });
    await expect.poll(site.complaint).toMatch(reason);
    await site.stop();
  }
  const site = await publishing(good);
  site.set(true);
  expect(site.store.outbox.depth("mqtt")).toBe(1);
  await expect.poll(() => site.store.outbox.depth("mqtt")).toBe(0);
});

test("a trusted certificate for another address is refused", async () => {
  const { cert, key } = certificate("192.0.2.1");
  const { port } = await mosquitto([`certfile ${cert}`, `keyfile ${key}`, "allow_anonymous true"]);
  const site = await publishing({ url: `mqtts://127.0.0.1:${port}`, ca: cert, alarmAfter: "0s" });
  await expect.poll(site.complaint).toMatch(/does not match/);
});
