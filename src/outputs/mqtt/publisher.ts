/** Publishes the site to MQTT. Nothing here is awaited by the poll loop, and nothing queues in memory. */
import type { MqttClient } from "mqtt";
import { repeat } from "../../../drivers/clock.js";
import { type Condition, SITE } from "../../alarms/types.js";
import type { MqttConfig } from "../../config/mqtt.js";
import { transmitterStatus } from "../../monitor/status.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { Part, Services } from "../../services.js";
import { BrokerConnection } from "./connection.js";

const DESTINATION = "mqtt";
const MOST_IN_FLIGHT = 16;
const STATE_EVERY_MS = 500;

/** What has been sent on one connection. */
interface Session {
  client: MqttClient;
  sentSeq: number;
  eventsInFlight: number;
  retainedInFlight: number;
}

export function startMqtt(config: MqttConfig, services: Services): Part {
  const { clock, log, alarms, monitor, store } = services;
  const site = services.config.site.id;
  const root = `maskwatch/${site}`;
  /** Retained topics that are behind. Each payload is made as it is sent, so only the latest ever goes. */
  const behind = new Map<string, () => string>();
  const changed = new Set<Transmitter>();
  let session: Session | undefined;

  function sendEvents(): void {
    const now = session;
    if (!now?.client.connected || now.eventsInFlight >= MOST_IN_FLIGHT) return;
    for (const event of store.outbox.peek(DESTINATION, MOST_IN_FLIGHT - now.eventsInFlight, now.sentSeq)) {
      now.sentSeq = event.seq;
      now.eventsInFlight++;
      now.client.publish(`${root}/events`, JSON.stringify(event), { qos: 1 }, (error) => {
        now.eventsInFlight--;
        if (error) return void now.client.stream.destroy();
        store.outbox.done(DESTINATION, [event.seq]);
        sendEvents();
      });
    }
  }

  function sendRetained(): void {
    const now = session;
    for (const [topic, payload] of behind) {
      if (!now?.client.connected || now.retainedInFlight >= MOST_IN_FLIGHT) return;
      behind.delete(topic);
      now.retainedInFlight++;
      now.client.publish(topic, payload(), { qos: 1, retain: true }, () => {
        now.retainedInFlight--;
        sendRetained();
      });
    }
  }

  function markAlarm(transmitter: string, alarm: string): void {
    behind.set(`${root}/${transmitter}/alarms/${alarm}`, () => {
      const view = alarms.views(transmitter).find((each) => each.alarm === alarm);
      // An empty payload removes the retained topic.
      return view ? JSON.stringify({ site, ...view }) : "";
    });
  }

  function markState(transmitter: Transmitter): void {
    behind.set(`${root}/${transmitter.id}/state`, () => JSON.stringify(transmitterStatus(transmitter, services)));
  }

  const connection = new BrokerConnection({
    config,
    clientId: `maskwatch-${site}`,
    will: { topic: `${root}/status`, payload: Buffer.from("offline"), qos: 1, retain: true },
    clock,
    log,
    onConnect(client) {
      session = { client, sentSeq: 0, eventsInFlight: 0, retainedInFlight: 0 };
      client.publish(`${root}/status`, "online", { qos: 1, retain: true }, () => undefined);
      sendEvents();
      for (const view of alarms.views()) markAlarm(view.transmitter, view.alarm);
      for (const transmitter of monitor.transmitters.values()) markState(transmitter);
      sendRetained();
    },
  });

  alarms.addDestination(DESTINATION, () => true);
  alarms.on("event", (event) => {
    sendEvents();
    const touched = event.alarm === "maintenance" ? alarms.views(event.transmitter) : [event];
    for (const { transmitter, alarm } of touched) markAlarm(transmitter, alarm);
    const transmitter = monitor.transmitters.get(event.transmitter);
    if (transmitter) changed.add(transmitter);
    // The engine may be part way through a change, and the event itself should reach the wire first.
    setImmediate(sendRetained);
  });
  alarms.on("forgotten", markAlarm);
  monitor.on("update", (transmitter) => changed.add(transmitter));

  const lost: Condition = {
    state: "active",
    severity: "warning",
    message: () =>
      `The MQTT broker at ${connection.address} cannot be reached: ${connection.problem}. Events are kept for it.`,
  };
  const back: Condition = { state: "normal", message: () => "The MQTT broker is connected." };
  const timing = { raiseAfterMs: config.alarmAfter, clearAfterMs: Math.min(config.alarmAfter, 5000) };
  const cancel = repeat(clock, STATE_EVERY_MS, () => {
    alarms.report(SITE, "broker_lost", connection.client ? back : lost, timing);
    for (const transmitter of changed) markState(transmitter);
    changed.clear();
    sendRetained();
  });
  connection.start();

  return {
    stop() {
      cancel();
      session = undefined;
      return connection.stop((client) => client.publishAsync(`${root}/status`, "offline", { qos: 1, retain: true }));
    },
  };
}
