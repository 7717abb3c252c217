import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Received {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
}

/** A status, with a body and headers if need be. With nothing, the handler answers for itself, or never. */
export type Answer = number | [status: number, body: string | object, headers?: Record<string, string>] | undefined;

/** A loopback HTTP server that keeps what it is sent, and ends with the test. */
export async function httpServer(answer: (request: Received, response: ServerResponse) => Answer = () => 200) {
  const requests: Received[] = [];
  const accepted: Received[] = [];
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) return;
    const request = { method: incoming.method!, path: incoming.url!, headers: incoming.headers, body };
    requests.push(request);
    const given = answer(request, response);
    if (given === undefined) return;
    const [status, reply = "", headers] = typeof given === "number" ? [given] : given;
    if (status < 300) accepted.push(request);
    response.writeHead(status, headers).end(typeof reply === "string" ? reply : JSON.stringify(reply));
  });
  await new Promise<void>((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, requests, accepted, bodies: () => accepted.map(({ body }) => JSON.parse(body)) };
}
