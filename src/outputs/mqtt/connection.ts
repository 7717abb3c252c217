/** A broker connection that keeps trying. Each attempt is a new client, so none of the library's unbounded queues outlives one. */
import { createRequire } from "node:module";
import { connect, type IClientOptions, type MqttClient, ReasonCodes } from "mqtt";
import { backoffMs } from "../../base/backoff.js";
import { type Cancel, type Clock, settlesWithin } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import type { Logger } from "../../base/log.js";
import type { MqttConfig } from "./config.js";
import { Negotiation } from "./negotiation.js";

const RETRY = { firstMs: 250, longestMs: 5000 };
const CONNECT_LIMIT_MS = 10_000;
const GOODBYE_LIMIT_MS = 400;
/** A connection shorter than this does not reset the backoff, as when two clients of one id evict each other. */
const STEADY_MS = 5000;
/** Nothing subscribes to this. */
const PROBE_FILTER = "maskwatch/-";

// Mosquitto refuses a message over its limit with a code that the standard does not list for a PUBACK. The library's
// parser would end the connection, with no word of which message it was.
const parser = createRequire(createRequire(import.meta.url).resolve("mqtt"))("mqtt-packet/constants.js") as {
  MQTT5_PUBACK_PUBREC_CODES: object;
};
Object.assign(parser.MQTT5_PUBACK_PUBREC_CODES, { ...ReasonCodes, ...parser.MQTT5_PUBACK_PUBREC_CODES });

/** Calls back once the broker has read all that was sent before. It answers an unsubscribe whatever its ACLs say. */
export function roundTrip(client: MqttClient, answered: () => void): void {
  client.unsubscribe(PROBE_FILTER, (error) => {
    if (!error || "code" in error) answered();
  });
}

export interface ConnectionOptions {
  config: MqttConfig;
  clientId: string;
  will?: IClientOptions["will"];
  clock: Clock;
  log: Logger;
  /** Each new connection starts with nothing in flight and no subscriptions. */
  onConnect: (client: MqttClient) => void;
  onClose?: (problem: string) => void;
}

export class BrokerConnection {
  /** With no user or password, for messages. */
  readonly address: string;
  /** Why the last connection ended, or the last attempt failed. */
  problem = "it has not answered yet";
  /** The last attempt was accepted, though the connection may since have ended. */
  reached = false;
  private attempt: MqttClient | undefined;
  private readonly negotiation = new Negotiation();
  private failures = 0;
  private cancelRetry: Cancel | undefined;
  private stopped = false;
  private complained = false;

  constructor(private readonly options: ConnectionOptions) {
    this.address = new URL(options.config.url).host;
  }

  /** Undefined while there is no connection. */
  get client(): MqttClient | undefined {
    return this.attempt?.connected ? this.attempt : undefined;
  }

  start(): void {
    try {
      this.dial();
    } catch (error) {
      // A key or certificate that TLS cannot load. The other outputs must still run.
      this.retry(messageOf(error));
    }
  }

  private retry(problem: string): void {
    const { clock, log } = this.options;
    this.problem = problem;
    if (!this.complained) log.warn(`No connection to the MQTT broker at ${this.address}: ${problem}`);
    this.complained = true;
    this.cancelRetry = clock.after(backoffMs(RETRY, this.failures++), () => this.start());
  }

  private dial(): void {
    const { config, clientId, will, clock, log } = this.options;
    const { username, password, ca, cert, key } = config;
    const { protocolVersion, retain, qos } = this.negotiation.terms;
    const client = connect(config.url, {
      ...(username === undefined ? {} : { username }),
      ...(password === undefined ? {} : { password }),
      ...{ ca, cert, key, protocolVersion },
      will: will && { ...will, retain, qos },
      clientId: config.clientId ?? clientId,
      keepalive: Math.min(65535, Math.ceil(config.keepAlive / 1000)),
      connectTimeout: CONNECT_LIMIT_MS,
      reconnectPeriod: 0,
      queueQoSZero: false,
      // The cache is 65,536 buffers, some 7 MB.
      writeCache: false,
    });
    this.attempt = client;
    let connectedMs: number | undefined;
    let onTrial = false;
    let problem: string | undefined;
    let code: string | number | undefined;
    client.on("connect", () => {
      onTrial = !this.negotiation.accepted();
      if (onTrial)
        return void settlesWithin(clock, GOODBYE_LIMIT_MS, client.endAsync()).then(() => client.stream.destroy());
      connectedMs = clock.monoMs();
      this.complained = false;
      this.reached = true;
      // An alarm must not wait on the acknowledgement of the packet before it.
      (client.stream as { setNoDelay?: () => void }).setNoDelay?.();
      log.info(`Connected to the MQTT broker at ${this.address}, with MQTT ${protocolVersion === 5 ? 5 : "3.1.1"}`);
      this.options.onConnect(client);
    });
    client.on("disconnect", ({ reasonCode = 0 }) => {
      const reason = (ReasonCodes as Record<number, string>)[reasonCode] || `code ${reasonCode}`;
      this.drop(`it ended the connection (${reason})`);
    });
    client.on("error", (error: Error & { code?: string | number }) => {
      code ??= error.code;
      problem ??= error.message || String(error.code);
      client.stream.destroy();
    });
    client.once("close", () => {
      client.end(true);
      if (this.stopped) return;
      if (onTrial || (connectedMs === undefined && this.negotiation.refused(code))) return this.start();
      if (connectedMs === undefined) {
        this.reached = false;
        return this.retry(problem ?? "it hangs up at once; check the port, and that it allows a retained will");
      }
      if (clock.monoMs() - connectedMs > STEADY_MS) this.failures = 0;
      this.retry(problem ?? "it closed the connection");
      this.options.onClose?.(this.problem);
    });
  }

  /** Ends this connection, and tries another. */
  drop(problem: string): void {
    this.attempt?.emit("error", new Error(problem));
  }

  /** Lets `goodbye` finish if it is quick, and then disconnects. Otherwise the broker sends the will. */
  async stop(goodbye?: (client: MqttClient) => Promise<unknown>): Promise<void> {
    this.stopped = true;
    this.cancelRetry?.();
    const { client } = this;
    if (client) {
      const leave = async (): Promise<void> => {
        await goodbye?.(client);
        await client.endAsync();
      };
      await settlesWithin(this.options.clock, GOODBYE_LIMIT_MS, leave());
    }
    // The library's own forced end leaves the socket open once a gentle one has begun.
    this.attempt?.stream.destroy();
  }
}
