import { type AddressInfo, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { Link } from "../../drivers/links/link.js";
import { linkOptions } from "../../drivers/links/options.js";
import { type Clock, systemClock } from "../../src/base/clock.js";

/** A loopback server that ends with the test. */
export async function tcpServer(onSocket: (socket: Socket) => void, port = 0) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    onSocket(socket);
  });
  await new Promise<void>((done) => server.listen(port, "127.0.0.1", done));
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((done) => server.close(done));
  };
  onTestFinished(async () => void (await close()));
  const bound = (server.address() as AddressInfo).port;
  return { port: bound, address: `127.0.0.1:${bound}`, sockets, close };
}

/** A port that nothing listens on, for programs that cannot be given port 0. */
export async function freePort() {
  const server = await tcpServer(() => {});
  await server.close();
  return server.port;
}

/** A link from its config keys, closed with the test. */
export function testLink(options: Record<string, unknown>, clock: Clock = systemClock) {
  const link = new Link("test", linkOptions.parse(options), clock);
  onTestFinished(() => link.close());
  return link;
}
