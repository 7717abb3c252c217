import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { AT_ONCE } from "../../src/alarms/types.js";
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

const OPEN = "allow_anonymous true";
/** With no limit on its queues, Mosquitto also hangs up after each refusal. */
const QUEUES = ["max_queued_messages 1000", "max_queued_messages 0"];

test.each(QUEUES)(
  "events that the ACL denies are kept, explained, and sent in order once it is mended: %s",
  async (queues) => {
    const acl = scratchFile("acl", "topic read #\n");
    const broker = await mosquitto([OPEN, queues, `acl_file ${acl}`]);
    const heard = await subscriber(broker.url);
    const site = await publishing({ url: broker.url, alarmAfter: "0s" });
    for (const active of [true, false, true]) site.set(active);
    await expect
      .poll(site.complaint)
      .toMatch(/does not take maskwatch\/ridge\/.*Not authorized. Check the broker's ACLs/);
    writeFileSync(acl, "topic readwrite #\n");
    broker.reload();
    await expect.poll(() => [site.complaint(), site.store.outbox.depth("mqtt")]).toEqual(["", 0]);
    await expect.poll(() => heard.all("events").map(({ seq }) => seq)).toEqual([1, 2, 3, 4, 5]);
    await expect.poll(() => heard.texts("status").at(-1)).toBe("online");
  },
);

test.each(["retain_available false", "max_qos 0", "max_inflight_messages 1"])(
  "with %s all is delivered",
  async (line) => {
    const { url } = await mosquitto([OPEN, line]);
    const heard = await subscriber(url);
    const site = await publishing({ url });
    for (let i = 0; i < 41; i++) site.set(i % 2 === 0);
    await expect.poll(() => [heard.all("events").length, site.store.outbox.depth("mqtt")]).toEqual([41, 0]);
    await expect.poll(() => heard.last("tx/alarms/heat")).toMatchObject({ active: true });
    await site.stop();
    await expect.poll(() => heard.texts("status")).toEqual(["online", "offline"]);
  },
);

test.each(["message_size_limit", "max_packet_size"])(
  "a state over %s is an alarm, and stops nothing else",
  async (key) => {
    const { url } = await mosquitto([OPEN, QUEUES[0], `${key} 700`]);
    const heard = await subscriber(url);
    const site = await publishing({ url, alarmAfter: "0s" }, await heatedSite(() => 90));
    await expect.poll(site.complaint).toMatch(/tx\/state \(\d+ bytes\).*Raise the broker's size limit/);
    const long = { state: "active", severity: "warning", message: () => "Hot. ".repeat(200) };
    site.alarms.report("tx", "heat", long, AT_ONCE);
    await expect.poll(() => heard.last("events")).toMatchObject({ alarm: "heat", type: "raised", shortened: true });
    expect(heard.all("events")).toContainEqual(expect.objectContaining({ alarm: "temperature", severity: "critical" }));
    expect(heard.texts("status")).toEqual(["online"]);
  },
);
