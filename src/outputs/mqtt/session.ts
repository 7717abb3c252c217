/** The messages in flight on one connection. Each ends in exactly one outcome. */
import type { MqttClient } from "mqtt";
import type { Clock } from "../../base/clock.js";
import { roundTrip } from "./connection.js";

/** How long a message may stay unacknowledged once a later one has been. */
export const PATIENCE_MS = 2000;

export interface Failure {
  /** `lost` was passed over in silence. `closed` was in flight when the connection ended: with `shared`, beside others. */
  kind: "refused" | "lost" | "closed" | "shared";
  why: string;
}

export interface Message {
  topic: string;
  payload: string;
  retain: boolean;
  patienceMs: number;
  settle: (failure?: Failure) => void;
}

interface Flight {
  message: Message;
  id: number;
  sentMs: number;
  overtaken: boolean;
}

export class Session {
  /** The broker has acknowledged something. */
  answering = false;
  readonly retains: boolean;
  readonly qos: 0 | 1;
  private readonly mostInFlight: number;
  /** The oldest first. */
  private flights: Flight[] = [];
  /** When the broker last answered, or last owed nothing. */
  private heardMs = 0;

  constructor(
    readonly client: MqttClient,
    private readonly clock: Clock,
  ) {
    const { retainAvailable = true, maximumQoS, receiveMaximum = Infinity } = client.serverProperties ?? {};
    this.retains = retainAvailable;
    this.qos = maximumQoS === 0 ? 0 : 1;
    this.mostInFlight = receiveMaximum;
  }

  /** How long the broker has owed an answer, and given none. */
  get silentMs(): number {
    return this.flights.length ? this.clock.monoMs() - this.heardMs : 0;
  }

  /** Overdue messages do not count towards `most`, or a few lost ones would stop the rest. */
  hasRoom(most = Infinity): boolean {
    const sinceMs = this.clock.monoMs() - PATIENCE_MS;
    const recent = this.flights.filter(({ sentMs }) => sentMs > sinceMs).length;
    return this.client.connected && this.flights.length < this.mostInFlight && recent < most;
  }

  carries(topic: string): boolean {
    return this.flights.some(({ message }) => message.topic === topic);
  }

  publish(message: Message): void {
    const { client, qos } = this;
    const flight = { message, id: 0, sentMs: this.clock.monoMs(), overtaken: false };
    if (this.flights.push(flight) === 1) this.heardMs = flight.sentMs;
    const answered = (error?: Error | null): void => {
      const why = /^Publish (?:error|refused): (.*)/.exec(error?.message ?? "")?.[1];
      // Any other error is the connection's end, which settles them all.
      if (error && why === undefined) return;
      if (!error) this.answering = true;
      if (!error || "code" in error) this.heard(flight);
      this.settle(flight, why === undefined ? undefined : { kind: "refused", why });
    };
    client.publish(message.topic, message.payload, { qos, retain: message.retain && this.retains }, (error) => {
      if (qos || error) return answered(error);
      // QoS 0 has no acknowledgement, but an answer to what follows shows that it arrived.
      roundTrip(client, answered);
    });
    flight.id = client.getLastMessageId();
  }

  /** Gives up on those that the broker has passed over. Brokers acknowledge in order. */
  expire(): void {
    const nowMs = this.clock.monoMs();
    for (const flight of this.flights) {
      if (!flight.overtaken || nowMs - flight.sentMs < flight.message.patienceMs) continue;
      this.client.removeOutgoingMessage(flight.id);
      this.settle(flight, { kind: "lost", why: "it is never acknowledged" });
    }
  }

  end(why: string): void {
    const kind = this.flights.length > 1 ? "shared" : "closed";
    for (const flight of this.flights) this.settle(flight, { kind, why });
  }

  private heard(flight: Flight): void {
    this.heardMs = this.clock.monoMs();
    for (const earlier of this.flights.slice(0, Math.max(0, this.flights.indexOf(flight)))) earlier.overtaken = true;
  }

  private settle(flight: Flight, failure?: Failure): void {
    if (!this.flights.includes(flight)) return;
    this.flights = this.flights.filter((other) => other !== flight);
    flight.message.settle(failure);
  }
}
