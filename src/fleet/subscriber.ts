/** The fleet's ear on the broker. It publishes nothing, and keeps proving that it can still hear. */
import { randomBytes } from "node:crypto";
import type { MqttClient } from "mqtt";
import type { Clock } from "../base/clock.js";
import type { Logger } from "../base/log.js";
import type { MqttConfig } from "../outputs/mqtt/config.js";
import { BrokerConnection, roundTrip } from "../outputs/mqtt/connection.js";

const LONGEST_PROBE_MS = 10_000;

/** One unbroken spell of listening. */
export interface Spell {
  sinceMs: number;
  /** The broker has answered something sent at this time, so any silence before it was a site's own. */
  provenMs: number;
  /** An earlier spell ended, so the sites too may have lost the broker. */
  afterOutage: boolean;
}

export interface SubscriberOptions {
  config: MqttConfig;
  clock: Clock;
  log: Logger;
  onConnect: () => void;
  onMessage: (topic: string, payload: Buffer, retained: boolean) => void;
}

export class Subscriber {
  readonly connection: BrokerConnection;
  private session: { client: MqttClient; spell?: Spell; askedMs?: number } | undefined;

  constructor(private readonly options: SubscriberOptions) {
    const { config, clock, log } = options;
    // Two fleets may watch one broker, and clients of one id evict each other.
    const clientId = `maskwatch-fleet${randomBytes(4).toString("hex")}`;
    this.connection = new BrokerConnection({
      config,
      clientId,
      clock,
      log,
      onConnect: (client) => this.listen(client),
    });
  }

  /** Undefined while nothing can be heard. */
  get spell(): Spell | undefined {
    return this.session?.client.connected ? this.session.spell : undefined;
  }

  /** A frozen broker, or a dead link to it, closes nothing. Without this, its silence would be blamed on every site. */
  probe(): void {
    const { session } = this;
    const { clock, config } = this.options;
    if (!session?.client.connected) return;
    const nowMs = clock.monoMs();
    if (session.askedMs !== undefined) {
      const limitMs = Math.min(config.keepAlive, LONGEST_PROBE_MS);
      if (nowMs - session.askedMs > limitMs) this.connection.drop("it is too slow to answer");
      return;
    }
    session.askedMs = nowMs;
    roundTrip(session.client, () => {
      if (!session.spell) return;
      session.askedMs = undefined;
      session.spell.provenMs = nowMs;
    });
  }

  private listen(client: MqttClient): void {
    const { clock, onConnect, onMessage } = this.options;
    const [sinceMs, afterOutage] = [clock.monoMs(), this.session !== undefined];
    const session: typeof this.session = (this.session = { client, askedMs: sinceMs });
    onConnect();
    client.on("message", (topic, payload, { retain }) => onMessage(topic, payload, retain));
    // At QoS 1, Mosquitto drops all but the first 1,020 retained messages. QoS 0 loses nothing while the connection
    // holds, and the next connection starts from the retained state.
    client.subscribe("maskwatch/#", { qos: 0 }, (error) => {
      if (!client.connected) return;
      if (error) return this.connection.drop("it refuses the subscription to maskwatch/#; check its ACLs");
      session.askedMs = undefined;
      session.spell = { sinceMs, provenMs: sinceMs, afterOutage };
    });
  }
}
