/** Where the stream comes from. Each source lets go of its socket when its signal aborts. */
import { createSocket } from "node:dgram";
import { get as getHttp, type IncomingMessage } from "node:http";
import { get as getHttps } from "node:https";
import { isIPv6 } from "node:net";
import { DeviceError } from "../contract.js";

export interface Sink {
  data(chunk: Buffer): void;
  /** With no error, the stream simply ended. */
  end(error?: Error): void;
}

/** An answer other than a stream. `code` is from an HDHomeRun's X-HDHomeRun-Error header. */
export class Refusal extends DeviceError {
  readonly code: number | undefined;
  /** As much of the answer as was used. */
  readonly head: string;

  constructor(host: string, { statusCode = 0, headers }: IncomingMessage) {
    const detail = /^\d{3}[\w ]{0,60}/.exec(String(headers["x-hdhomerun-error"]))?.[0];
    const advice = statusCode >= 500 ? "" : " Check the URL.";
    super("refused", `${host} answered HTTP ${statusCode}${detail ? ` (${detail})` : ""}.${advice}`);
    this.head = `HTTP/1.1 ${statusCode} Refused\r\n${detail ? `X-HDHomeRun-Error: ${detail}\r\n` : ""}\r\n`;
    this.code = detail ? parseInt(detail, 10) : statusCode === 503 ? statusCode : undefined;
  }
}

/** Errors name only the host, since the rest of a URL may hold a password or token. */
function failure(what: string, error: NodeJS.ErrnoException): DeviceError {
  return new DeviceError("connect", `Cannot ${what} (${error.code ?? error.name}). Check the URL and the network.`);
}

export function openHttp(url: URL, signal: AbortSignal, sink: Sink): void {
  // No agent: a connection kept for later would keep the tuner too.
  const request = (url.protocol === "https:" ? getHttps : getHttp)(url, { agent: false }, (response) => {
    response.on("error", () => sink.end());
    if (response.statusCode !== 200) return sink.end(new Refusal(url.host, response));
    response.on("data", (chunk: Buffer) => sink.data(chunk)).on("end", () => sink.end());
  });
  request.on("error", (error) => sink.end(failure(`reach ${url.host}`, error)));
  signal.addEventListener("abort", () => request.destroy());
}

/** Over a second of ATSC, where the system allows that much, so that a busy moment of ours loses no packets. */
const RECEIVE_BUFFER_BYTES = 4 * 2 ** 20;

/** The URL's host is a local address to listen on, or a multicast group to join. */
export function openUdp(url: URL, signal: AbortSignal, sink: Sink, interfaceAddress?: string): void {
  const address = url.hostname.replace(/^\[|\]$/g, "");
  const isGroup = /^(2(2[4-9]|3\d)\.|ff[\da-f]{2}:)/i.test(address);
  const type = isIPv6(address) ? "udp6" : "udp4";
  // A group is shared with other listeners. A unicast port cannot be: one of the two would hear nothing.
  const socket = createSocket({ type, reuseAddr: isGroup, recvBufferSize: RECEIVE_BUFFER_BYTES, signal });
  const fail = (error: Error): void => sink.end(failure(`listen on ${url.host}`, error));
  socket.on("error", fail).on("message", (datagram) => sink.data(withoutRtp(datagram)));
  socket.bind(Number(url.port), address, () => {
    try {
      if (isGroup) socket.addMembership(address, interfaceAddress);
    } catch (error) {
      fail(error as Error);
    }
  });
}

/** RFC 2250 puts whole packets after an RTP header. Raw ones are told from it by their sync byte. */
function withoutRtp(datagram: Buffer): Buffer {
  const [first = 0, second = 0] = datagram;
  if (first >> 6 !== 2 || (second & 0x7f) !== 33) return datagram;
  let start = 12 + 4 * (first & 0x0f);
  if (first & 0x10 && datagram.length >= start + 4) start += 4 + 4 * datagram.readUInt16BE(start + 2);
  return datagram.subarray(start, datagram.length - (first & 0x20 ? (datagram.at(-1) ?? 0) : 0));
}
