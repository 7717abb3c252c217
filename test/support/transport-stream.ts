import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { transportStream } from "../../drivers/transport-stream/index.js";
import { parse } from "../../src/base/schema.js";
import { ManualClock } from "./clock.js";

export const byName = (readings) => Object.fromEntries(readings.map((reading) => [reading.name, reading]));

/** The meter as the config would make it. `read` gives the readings by name. */
export async function streamMeter(options, clock = new ManualClock()) {
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  const meter = await transportStream.create(parse(transportStream.options, options).value, {
    clock,
    signal: stopping.signal,
  });
  return { read: async () => byName(await meter.read()), stop: () => stopping.abort() };
}

/** Gives the server's origin. */
export async function serveHttp(handler) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** The readings from a stream that is served whole and then ends. */
export async function readStream(bytes) {
  return (await streamMeter({ url: await serveHttp((_, response) => response.end(bytes)) })).read();
}

export async function freeUdpPort() {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

/** Moves the clock in small steps, with turns for the sockets in between, until the work settles. */
export async function whileTimePasses(clock, work) {
  let settled = false;
  const done = () => (settled = true);
  work.then(done, done);
  while (!settled) await clock.advance(10);
  return work;
}
