import { readFile } from "node:fs/promises";
import type { AddressInfo, Socket } from "node:net";
import { createSecureContext, Server as TlsServer } from "node:tls";
import type { FastifyInstance } from "fastify";
import { type Clock, repeat } from "../../base/clock.js";
import { codeOf, InputError, messageOf } from "../../base/errors.js";
import type { Part } from "../../base/lifecycle.js";
import type { Logger } from "../../base/log.js";
import { localUrl } from "../access/addresses.js";
import type { HttpConfig } from "../config.js";

const MOST_CONNECTIONS = 512;
const RENEW_EVERY_MS = 3_600_000;
const CAUSES: Record<string, string> = {
  EADDRINUSE: "another program has that port. Choose another with http.port (or --port, for demo and setup).",
  EACCES: "this user may not take that port. Choose an http.port above 1023.",
  EADDRNOTAVAIL: "this computer does not have that address. Correct http.host, or use 0.0.0.0 for all.",
};

/** Nobody is on the mountain to restart the daemon when a certificate is renewed. */
async function renew(server: TlsServer, tls: NonNullable<HttpConfig["tls"]>, log: Logger): Promise<void> {
  try {
    const pair = { cert: await readFile(tls.cert.path), key: await readFile(tls.key.path) };
    // A failed setSecureContext has already replaced some of the server's settings.
    createSecureContext(pair);
    server.setSecureContext(pair);
  } catch (error) {
    log.warn(`Keeping the TLS certificate in use, since its files cannot be loaded: ${messageOf(error)}`);
  }
}

export async function listen(
  app: FastifyInstance,
  http: HttpConfig,
  clock: Clock,
  log: Logger,
): Promise<Part & { url: string }> {
  const { host, port, tls } = http;
  const { server } = app;
  server.maxConnections = MOST_CONNECTIONS;
  // Node's own list leaves out sockets that are still in a TLS handshake, and they would hold up the stop.
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  await app.listen({ host, port }).catch((error: unknown) => {
    throw new InputError(`Cannot listen on ${host}:${port}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  });
  const stopRenewing =
    tls && server instanceof TlsServer ? repeat(clock, RENEW_EVERY_MS, () => void renew(server, tls, log)) : undefined;
  return {
    url: localUrl(host, (server.address() as AddressInfo).port, tls !== undefined),
    async stop() {
      stopRenewing?.();
      for (const socket of sockets) socket.destroy();
      await app.close();
    },
  };
}
