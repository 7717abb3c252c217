import { expect, test } from "vitest";
import { subscriber, testBroker } from "../support/broker.js";
import { testConfig } from "../support/daemon.js";
import { freePort, tcpServer } from "../support/net.js";
import { BARE, heatedSite, publishing } from "../support/publisher.js";

async function retainedOn(aedes) {
  const packets = await aedes.persistence.createRetainedStream("#").toArray();
  return Object.fromEntries(packets.map(({ topic, payload }) => [topic, String(payload)]));
}

const topicsOn = async (aedes) => Object.keys(await retainedOn(aedes)).sort();

test("events kept for a broker that comes late arrive in order, across a restart", async () => {
  const port = await freePort();
  const mqtt = { url: `mqtt://127.0.0.1:${port}`, alarmAfter: "0s" };
  const first = await publishing(mqtt);
  await expect.poll(first.complaint).toMatch(/ECONNREFUSED/);
  for (let i = 0; i < 60; i++) first.set(i % 2 === 0);
  await first.stop();

  const second = await publishing(mqtt, {}, first.dataDir);
  const seqs: number[] = [];
  const authorizePublish = (_, { topic, qos, retain, payload }, done) => {
    if (topic === "maskwatch/ridge/events" && qos === 1 && !retain) seqs.push(JSON.parse(payload).seq);
    done(null);
  };
  await testBroker({ authorizePublish }, port);
  await expect.poll(() => seqs).toEqual(Array.from({ length: 62 }, (_, i) => i + 1));
  await expect.poll(() => [second.store.outbox.depth("mqtt"), second.complaint()]).toEqual([0, ""]);
});

test("a refused login is an alarm that gives the reason and not the password", async () => {
  let allowed = false;
  const authenticate = (_, user, password, done) => done(null, allowed && `${user}:${password}` === "op:s3cret");
  const { url } = await testBroker({ authenticate });
  const site = await publishing({ url, username: "op", password: "s3cret", alarmAfter: "0s" });
  await expect.poll(site.complaint).toMatch(/Not authorized/);
  expect(site.complaint()).not.toContain("s3cret");
  allowed = true;
  await expect.poll(site.complaint).toBe("");
});

test("a broker that answers pings but acknowledges nothing is sent little, dropped and an alarm", async () => {
  const connections: string[] = [];
  const { address } = await tcpServer((socket) => {
    const n = connections.push("") - 1;
    socket.once("data", () => socket.write(Buffer.of(0x20, 2, 0, 0)));
    socket.on("data", (chunk) => {
      connections[n] += chunk;
      if (chunk[0] === 0xc0) socket.write(Buffer.of(0xd0, 0));
    });
  });
  const site = await publishing({ url: `mqtt://${address}`, keepAlive: "1s", alarmAfter: "0s" });
  for (let i = 0; i < 40; i++) site.set(i % 2 === 0);
  await expect.poll(site.complaint).toMatch(/does not acknowledge/);
  await expect.poll(() => connections[1]).toContain('{"seq":1,');
  expect([connections[0].match(/{"seq":/g).length, site.store.outbox.depth("mqtt")]).toEqual([16, 41]);
});

test("status goes offline at a stop, but not for a restart", async () => {
  const { url } = await testBroker();
  const heard = await subscriber(url);
  const first = await publishing({ url });
  await expect.poll(() => heard.texts("status")).toEqual(["online"]);
  await first.stop({ restarting: true });
  const second = await publishing({ url }, {}, first.dataDir);
  await expect.poll(() => heard.texts("status")).toEqual(["online", "online"]);
  await second.stop();
  await expect.poll(() => heard.texts("status")).toEqual(["online", "online", "offline"]);
});

test("topics of a removed transmitter, a renamed site and discovery are cleared, though the broker was away", async () => {
  const { url, aedes } = await testBroker();
  const first = await publishing({ url, homeAssistant: true }, { transmitters: { tx: BARE, old: BARE } });
  first.set(true, "old");
  await expect.poll(() => topicsOn(aedes)).toHaveLength(9);
  await first.stop();
  const away = await publishing({ url: `mqtt://127.0.0.1:${await freePort()}` }, {}, first.dataDir);
  await away.stop();

  const second = await publishing({ url }, {}, first.dataDir);
  await expect
    .poll(() => topicsOn(aedes))
    .toEqual(["maskwatch/ridge/info", "maskwatch/ridge/status", "maskwatch/ridge/tx/state"]);
  await second.stop();
  await publishing({ url }, { site: { id: "peak" } }, first.dataDir);
  await expect
    .poll(() => topicsOn(aedes))
    .toEqual(["maskwatch/peak/info", "maskwatch/peak/status", "maskwatch/peak/tx/state"]);
});

test("Home Assistant is told of each reading, and keeps it while the meter is silent after a restart", async () => {
  const { url, aedes } = await testBroker();
  let temperature: number | undefined = 30;
  const keys = { ...(await heatedSite(() => temperature)), site: { id: "pine.ridge" } };
  const mqtt = { url, homeAssistant: true, discoveryPrefix: "ha/site" };
  const topic = "ha/site/sensor/maskwatch_pine-2eridge_tx/reading_temperature/config";
  const first = await publishing(mqtt, keys);
  await expect.poll(() => topicsOn(aedes)).toContain(topic);
  const retained = await retainedOn(aedes);
  const entity = JSON.parse(retained[topic]);
  expect(entity).toMatchObject({ name: "Temperature", unit_of_measurement: "°C", device_class: "temperature" });
  expect(JSON.parse(retained[entity.state_topic]).readings.temperature).toMatchObject({ value: 30, quality: "good" });
  expect(retained[entity.availability_topic]).toBe("online");
  await first.stop();

  temperature = undefined;
  const second = await publishing(mqtt, keys, first.dataDir);
  second.set(true);
  await expect.poll(() => topicsOn(aedes)).toContain("maskwatch/pine.ridge/tx/alarms/heat");
  expect(await topicsOn(aedes)).toContain(topic);
});

test.each([
  [{ ca: import.meta.filename }, /not encrypted/],
  [{ url: "mqtts://127.0.0.1", cert: import.meta.filename }, /both "cert" and "key"/],
  [{ password: "x" }, /username/],
  [{ discoveryPrefix: "a/#" }, /no wildcard/],
])("a config that cannot work is refused: %#", (keys, message) => {
  expect(() => testConfig({ mqtt: { url: "mqtt://127.0.0.1", ...keys } })).toThrow(message);
});
