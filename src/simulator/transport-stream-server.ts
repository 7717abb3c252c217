/** The modelled multiplex as an HDHomeRun serves it over HTTP, and as a gateway sends it over UDP. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type Clock, repeat } from "../base/clock.js";
import { SimulatedMultiplex, type StreamState, STRETCH_MS } from "./transport-stream.js";

const LOOPBACK = "127.0.0.1";
const DATAGRAM_BYTES = 7 * 188;

export interface SimulatedTuner {
  url: string;
  statusUrl: string;
  /** How many of its tuners a client holds. */
  tunersInUse(): number;
  close(): Promise<void>;
}

/** A unit with two tuners, on a free port. */
export async function serveTuner(state: StreamState, frequencyHz: number, clock: Clock): Promise<SimulatedTuner> {
  const held = [false, false];
  const refuse = (response: ServerResponse, status: number, reason: string): void =>
    void response.writeHead(status, { "X-HDHomeRun-Error": reason }).end();

  const server = createServer((request, response) => {
    if (request.url === "/status.json") {
      const quality = state.fault === "packet-loss" ? [48, 70] : [96, 100];
      const signal = { SignalStrengthPercent: 88, SignalQualityPercent: quality[0], SymbolQualityPercent: quality[1] };
      const tuners = held.map((on, i) => ({ Resource: `tuner${i}`, ...(on && { Frequency: frequencyHz, ...signal }) }));
      response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify(tuners));
      return;
    }
    const [, named, asked] = /^\/(?:auto|tuner([01]))\/ch(\d+)(?:\?|$)/.exec(request.url ?? "") ?? [];
    if (asked === undefined) return refuse(response, 404, "801 Unknown Channel");
    const tuner = named === undefined ? held.indexOf(false) : Number(named);
    if (state.fault === "busy-tuner" || held[tuner] !== false) {
      return refuse(response, 503, named === undefined ? "805 All Tuners In Use" : "804 Tuner In Use");
    }
    if (state.fault === "no-signal" || Number(asked) !== frequencyHz) return refuse(response, 503, "807 No Video Data");

    held[tuner] = true;
    const multiplex = new SimulatedMultiplex(state);
    response.writeHead(200, { "Content-Type": "video/mpeg" }).write(multiplex.next());
    const stop = repeat(clock, STRETCH_MS, () => {
      const stretch = multiplex.next();
      // As a tuner does, it drops what a slow client has no room for.
      if (state.fault !== "no-signal" && response.writableLength < 2 ** 20) response.write(stretch);
    });
    response.on("close", () => {
      stop();
      held[tuner] = false;
    });
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const origin = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/auto/ch${frequencyHz}`,
    statusUrl: `${origin}/status.json`,
    tunersInUse: () => held.filter(Boolean).length,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

/** Sends to a port on this computer until the function that it returns is called. */
export function sendUdp(state: StreamState, port: number, clock: Clock): () => void {
  const multiplex = new SimulatedMultiplex(state);
  const socket = createSocket("udp4");
  const stop = repeat(clock, STRETCH_MS, () => {
    if (state.fault === "no-signal") return;
    const stretch = multiplex.next();
    for (let at = 0; at < stretch.length; at += DATAGRAM_BYTES) {
      socket.send(stretch.subarray(at, at + DATAGRAM_BYTES), port, LOOPBACK);
    }
  });
  return () => {
    stop();
    socket.close();
  };
}
