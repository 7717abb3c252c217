/** A broker connection that keeps trying. Each attempt is a new client, so none of the library's unbounded queues outlives one. */
import { connect, type IClientOptions, type MqttClient } from "mqtt";
import { backoffMs } from "../../base/backoff.js";
import { type Cancel, type Clock, settlesWithin } from "../../base/clock.js";
import { codeOf, messageOf } from "../../base/errors.js";
import type { Logger } from "../../base/log.js";
import type { MqttConfig } from "./config.js";

const RETRY = { firstMs: 250, longestMs: 5000 };
const CONNECT_LIMIT_MS = 10_000;
const GOODBYE_LIMIT_MS = 400;
/** A connection shorter than this does not reset the backoff, as when two clients of one id evict each other. */
const STEADY_MS = 5000;

export interface ConnectionOptions {
  config: MqttConfig;
  clientId: string;
  will?: IClientOptions["will"];
  clock: Clock;
  log: Logger;
  /** Each new connection starts with nothing in flight and no subscriptions. */
  onConnect: (client: MqttClient) => void;
}

export class BrokerConnection {
  /** With no user or password, for messages. */
  readonly address: string;
  /** Why the last connection ended, or the last attempt failed. */
  problem = "it has not answered yet";
  private attempt: MqttClient | undefined;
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
    const client = connect(config.url, {
      ...(username === undefined ? {} : { username }),
      ...(password === undefined ? {} : { password }),
      ...{ ca, cert, key, will },
      clientId: config.clientId ?? clientId,
      keepalive: Math.min(65535, Math.ceil(config.keepAlive / 1000)),
      connectTimeout: CONNECT_LIMIT_MS,
      reconnectPeriod: 0,
      queueQoSZero: false,
      // The cache is 65,536 buffers, some 7 MB.
      writeCache: false,
    });
    this.attempt = client;
    let connectedMs = Infinity;
    let problem = "it closed the connection";
    client.on("connect", () => {
      connectedMs = clock.monoMs();
      this.complained = false;
      // An alarm must not wait on the acknowledgement of the packet before it.
      (client.stream as { setNoDelay?: () => void }).setNoDelay?.();
      log.info(`Connected to the MQTT broker at ${this.address}`);
      this.options.onConnect(client);
    });
    client.on("error", (error) => {
      problem = error.message || (codeOf(error) ?? problem);
      client.stream.destroy();
    });
    client.once("close", () => {
      client.end(true);
      if (this.stopped) return;
      if (clock.monoMs() - connectedMs > STEADY_MS) this.failures = 0;
      this.retry(problem);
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
