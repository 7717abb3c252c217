import { Aedes } from "aedes";
import { connectAsync } from "mqtt";
import { onTestFinished } from "vitest";
import { tcpServer } from "./net.js";

/** A real broker in this process. */
export async function testBroker(options = {}, port = 0) {
  const aedes = await Aedes.createBroker(options);
  const server = await tcpServer((socket) => aedes.handle(socket), port);
  onTestFinished(() => aedes.close());
  return { ...server, aedes, url: `mqtt://${server.address}` };
}

/** Keeps every message on a topic filter. */
export async function subscriber(url: string, filter = "maskwatch/#", options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 50, ...options });
  onTestFinished(() => client.endAsync(true));
  const messages: { topic: string; text: string; retain: boolean; qos: number }[] = [];
  client.on("error", () => {});
  client.on("message", (topic, payload, { retain, qos }) =>
    messages.push({ topic, text: String(payload), retain, qos }),
  );
  await client.subscribeAsync(filter, { qos: 1 });
  const texts = (ending: string) => messages.filter(({ topic }) => topic.endsWith(ending)).map(({ text }) => text);
  const all = (ending: string) => texts(ending).map((text) => (text ? JSON.parse(text) : null));
  return { client, messages, texts, all, last: (ending: string) => all(ending).at(-1) };
}
