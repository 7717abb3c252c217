/** Server-sent events. With no client it does nothing, and a stalled client costs bounded memory. */
import type { OutgoingHttpHeaders } from "node:http";
import { pipeline, type Writable } from "node:stream";
import { constants, createGzip } from "node:zlib";
import type { FastifyReply } from "fastify";
import type { AlarmEvent } from "../../alarms/types.js";
import { type Cancel, type Clock, repeat } from "../../base/clock.js";
import { isoTime } from "../../base/format.js";
import type { Logger } from "../../base/log.js";
import type { Queries } from "../../store/queries.js";
import type { StreamMessages } from "../api/contract.js";
import { deltaOf } from "../api/delta.js";
import { HEARTBEAT_MS } from "../api/limits.js";
import * as requests from "../api/requests.js";
import { isWorthGzip } from "./gzip.js";
import { HttpError, route, type Route } from "./route.js";

export const MOST_STREAMS = 64;
const STATUS_MS = 1000;
/** A status follows an alarm event this soon, and a burst of events shares one. */
const AFTER_ALARM_MS = 50;
const BEHIND_BYTES = 96 * 2 ** 10;
const MOST_BUFFERED_BYTES = 256 * 2 ** 10;
const LONGEST_STALL_MS = 60_000;
const MOST_REPLAYED = 200;

export interface StreamOptions {
  status: () => unknown;
  /** For what a client missed while it was away. */
  record?: Pick<Queries, "events">;
  clock: Clock;
  log: Logger;
}

interface Client {
  response: Writable;
  deltas: boolean;
  sweeps: readonly string[];
  /** It has the last status, so a delta will do. */
  inStep: boolean;
  /** When it last had room for more. */
  readyMs: number;
  isAllowed: () => boolean;
}

/** As bytes, so that every client's buffer shares one copy. */
function frame(name: keyof StreamMessages, data: unknown, id?: number): Buffer {
  return Buffer.from(`event: ${name}\n${id === undefined ? "" : `id: ${id}\n`}data: ${JSON.stringify(data)}\n\n`);
}

const hasRoom = (response: Writable): boolean => response.writableLength < BEHIND_BYTES;

/** Sends the headers, and returns where to write the events. */
function begin(reply: FastifyReply): Writable {
  const compressed = isWorthGzip(reply.request);
  // The second header stops nginx from holding events back.
  void reply.headers({ "content-type": "text/event-stream", "x-accel-buffering": "no" });
  if (compressed) void reply.header("content-encoding", "gzip");
  const response = reply.hijack().raw.writeHead(200, reply.getHeaders() as OutgoingHttpHeaders);
  if (!compressed) return response;
  const gzip = createGzip({ level: 3, memLevel: 5, flush: constants.Z_SYNC_FLUSH });
  // When either end closes, so does the other. That is how every stream ends, so it is no error.
  pipeline(gzip, response, () => undefined);
  return gzip;
}

export class Stream {
  private readonly clients = new Set<Client>();
  private timers: Cancel[] = [];
  private soon: Cancel | undefined;
  private last: unknown;

  constructor(private readonly options: StreamOptions) {}

  readonly route: Route = route("GET stream", {
    summary: "Server-sent events: status, delta, alarm, sweep and heartbeat",
    query: requests.stream,
    produces: "text/event-stream",
    handle: ({ query: { deltas = false, sweeps = [] }, request, reply, isAllowed }) => {
      if (request.method === "HEAD") return "";
      if (this.clients.size >= MOST_STREAMS) {
        throw new HttpError(503, `${MOST_STREAMS} streams are open already. Close one.`, { "retry-after": "5" });
      }
      const missed = this.missed(String(request.headers["last-event-id"]));
      const response = begin(reply);
      response.write("retry: 2000\n\n");
      for (const event of missed.events) response.write(frame("alarm", event, event.seq));
      // The client comes back for the rest, from the last of these.
      if (missed.more) response.end();
      else this.add({ response, deltas, sweeps, inStep: false, readyMs: this.options.clock.monoMs(), isAllowed });
      return undefined;
    },
  });

  /** Never skipped: a client that cannot take it is dropped, and catches up when it comes back. */
  alarm(event: AlarmEvent): void {
    if (!this.clients.size) return;
    const bytes = frame("alarm", event, event.seq);
    for (const client of this.clients) {
      if (client.response.writableLength > MOST_BUFFERED_BYTES) this.drop(client);
      else client.response.write(bytes);
    }
    this.hurry();
  }

  /** Sends the status ahead of its turn. */
  hurry(afterMs = AFTER_ALARM_MS): void {
    if (this.clients.size) this.soon ??= this.options.clock.after(afterMs, () => this.sendStatus());
  }

  /** `message` is called only if someone wants it. */
  sweep(transmitter: string, message: () => StreamMessages["sweep"]): void {
    let bytes: Buffer | undefined;
    for (const { sweeps, response } of this.clients) {
      const wanted = sweeps.includes(transmitter) || sweeps.includes("*");
      if (wanted && hasRoom(response)) response.write((bytes ??= frame("sweep", message())));
    }
  }

  private missed(lastEventId: string): { events: AlarmEvent[]; more: boolean } {
    const { record } = this.options;
    if (!record || !/^\d{1,15}$/.test(lastEventId)) return { events: [], more: false };
    return record.events({ afterSeq: Number(lastEventId), limit: MOST_REPLAYED });
  }

  private add(client: Client): void {
    const { clock } = this.options;
    const { response } = client;
    if (response.destroyed) return;
    if (!this.clients.size) {
      this.timers = [repeat(clock, STATUS_MS, () => this.sendStatus()), repeat(clock, HEARTBEAT_MS, () => this.beat())];
    }
    this.clients.add(client);
    response.on("close", () => this.drop(client)).on("drain", () => (client.readyMs = clock.monoMs()));
    this.sendStatus();
  }

  private drop(client: Client): void {
    client.response.destroy();
    if (!this.clients.delete(client) || this.clients.size) return;
    for (const cancel of this.timers) cancel();
    this.soon?.();
    this.soon = this.last = undefined;
  }

  private beat(): void {
    const { clock } = this.options;
    const bytes = frame("heartbeat", { time: isoTime(clock.wallMs()) });
    for (const client of this.clients) {
      if (hasRoom(client.response)) client.readyMs = clock.monoMs();
      if (!client.isAllowed() || clock.monoMs() - client.readyMs > LONGEST_STALL_MS) this.drop(client);
      else if (hasRoom(client.response)) client.response.write(bytes);
    }
  }

  private sendStatus(): void {
    this.soon?.();
    this.soon = undefined;
    const before = this.last;
    try {
      // A copy, since the source may change its objects in place.
      this.last = JSON.parse(JSON.stringify(this.options.status()));
    } catch (err) {
      // Left open, the page would go on showing an old status as live.
      this.options.log.error({ err }, "The status could not be made");
      for (const client of this.clients) this.drop(client);
    }
    let whole: Buffer | undefined;
    let changes: Buffer | undefined;
    for (const client of this.clients) {
      const { response, deltas, inStep } = client;
      client.inStep = hasRoom(response);
      if (!client.inStep) continue;
      if (deltas && inStep) response.write((changes ??= frame("delta", deltaOf(before, this.last) ?? {})));
      else response.write((whole ??= frame("status", this.last)));
    }
  }
}
