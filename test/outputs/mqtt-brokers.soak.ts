import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../src/base/clock.js";
import { silentLog } from "../../src/base/log.js";
import { mqttSchema } from "../../src/outputs/mqtt/config.js";
import { BrokerConnection } from "../../src/outputs/mqtt/connection.js";
import { subscriber, testBroker } from "../support/broker.js";
import { tcpServer } from "../support/net.js";
import { heatedSite, publishing } from "../support/publisher.js";

/** A 3.1.1 broker by hand. It acknowledges and keeps each message, unless `discards` picks it. */
async function discarding(discards: (topic: string, payload: string) => boolean) {
  const kept: { topic: string; payload: string }[] = [];
  let connections = 0;
  const { address } = await tcpServer((socket) => {
    let held = Buffer.alloc(0);
    socket.on("data", (chunk) => {
      for (held = Buffer.concat([held, chunk]); held.length >= 2;) {
        const [start, length] = held[1] < 128 ? [2, held[1]] : [3, held[1] - 128 + 128 * held[2]];
        if (!(held.length >= start + length)) return;
        const [type, body] = [held[0] >> 4, held.subarray(start, start + length)];
        held = held.subarray(start + length);
        if (type === 1) socket.write(Buffer.of(0x20, 2, 0, body[6] === 4 && ++connections ? 0 : 1));
        if (type !== 3) continue;
        const id = 2 + body.readUInt16BE(0);
        const [topic, payload] = [body.toString("utf8", 2, id), body.toString("utf8", id + 2)];
        if (discards(topic, payload)) continue;
        kept.push({ topic, payload });
        socket.write(Buffer.of(0x40, 2, body[id], body[id + 1]));
      }
    });
  });
  const all = (ending) => kept.filter(({ topic }) => topic.endsWith(ending)).map(({ payload }) => JSON.parse(payload));
  return { url: `mqtt://${address}`, all, connections: () => connections };
}

test("a raise that is discarded goes again, and so does its end", async () => {
  let discarded = 0;
  const broker = await discarding((topic) => topic.endsWith("events") && !discarded++);
  const site = await publishing({ url: broker.url });
  site.set(true);
  site.set(false);
  await expect.poll(() => site.store.outbox.depth("mqtt")).toBe(0);
  expect(broker.all("events").map(({ type }) => type)).toEqual(["cleared", "raised", "cleared"]);
  expect(broker.connections()).toBe(1);
});

test("a state that is discarded for following the last too soon is spaced out, and stays fresh", async () => {
  let [lastMs, temperature] = [-Infinity, 20];
  const broker = await discarding((topic) => {
    if (!topic.endsWith("state")) return false;
    const tooSoon = performance.now() - lastMs < 800;
    lastMs = performance.now();
    if (tooSoon) temperature = 30;
    return tooSoon;
  });
  await publishing({ url: broker.url }, await heatedSite(() => temperature));
  await expect.poll(() => broker.all("state").length).toBeGreaterThan(2);
  expect([broker.all("state").at(-1).readings.temperature.value, broker.connections()]).toEqual([temperature, 1]);
});

test("a topic that a broker refuses by hanging up is named, and the others get through", async () => {
  const authorizePublish = (_, { topic }, done) => done(topic.endsWith("state") ? new Error("No") : null);
  const { url } = await testBroker({ authorizePublish });
  const heard = await subscriber(url);
  const site = await publishing({ url, alarmAfter: "0s" });
  await expect.poll(site.complaint).toMatch(/does not take maskwatch\/ridge\/tx\/state/);
  site.set(true);
  await expect.poll(() => heard.last("tx/alarms/heat")).toMatchObject({ active: true });
  await expect.poll(() => site.store.outbox.depth("mqtt")).toBe(0);
});

test.each([
  ["hangs up on MQTT 5 is given 3.1.1", (version) => version === 4, 4],
  ["hung up once, while it started, is given MQTT 5", (_, attempt) => attempt > 0, 5],
])("a broker that %s", async (_, accepts, expected) => {
  let attempts = 0;
  const { address } = await tcpServer((socket) =>
    socket.once("data", (packet) => {
      const version = packet[packet.indexOf("MQTT") + 4];
      if (accepts(version, attempts++))
        socket.write(version === 5 ? Buffer.of(0x20, 3, 0, 0, 0) : Buffer.of(0x20, 2, 0, 0));
      else socket.destroy();
    }),
  );
  const client = await new Promise((onConnect) => {
    const config = mqttSchema.parse({ url: `mqtt://${address}` });
    const connection = new BrokerConnection({ config, clientId: "a", clock: systemClock, log: silentLog(), onConnect });
    onTestFinished(() => connection.stop());
    connection.start();
  });
  expect(client.options.protocolVersion).toBe(expected);
});
