/** Publishes the site to MQTT. Nothing here is awaited by the poll loop, and nothing queues in memory. */
import type { MqttClient } from "mqtt";
import { ALARM } from "../../alarms/kinds.js";
import { type Condition, MAINTENANCE, SITE } from "../../alarms/types.js";
import { repeat } from "../../base/clock.js";
import type { Services } from "../../monitor/services.js";
import { type StatusSources, transmitterStatus } from "../../monitor/status.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { MqttConfig } from "./config.js";
import { BrokerConnection } from "./connection.js";
import { Discovery } from "./home-assistant.js";
import { INFO_EVERY_MS, siteInfo } from "./info.js";
import { RetainedTopics } from "./retained.js";

const DESTINATION = "mqtt";
const MOST_IN_FLIGHT = 16;
const STATE_EVERY_MS = 500;
const RETAINED = { qos: 1, retain: true } as const;

export interface Publisher {
  /** With `restarting`, `status` stays `online` for the publisher that follows. */
  stop(how?: { restarting?: boolean }): Promise<void>;
}

/** What has been sent on one connection. */
interface Session {
  client: MqttClient;
  sentSeq: number;
  eventsInFlight: number;
  retainedInFlight: number;
  /** The broker has acknowledged something. */
  answering: boolean;
  /** When it last did, or last owed nothing. */
  heardMs: number;
}

export function startMqtt(config: MqttConfig, services: Services & StatusSources, publicUrl?: string): Publisher {
  const { clock, log, alarms, monitor, store } = services;
  const site = services.config.site.id;
  const root = `maskwatch/${site}`;
  const retained = new RetainedTopics(store.notes);
  const discovery = config.homeAssistant ? new Discovery(config.discoveryPrefix, site, retained) : undefined;
  const changed = new Set(monitor.transmitters.values());
  let session: Session | undefined;

  function heard(now: Session): void {
    now.answering = true;
    now.heardMs = clock.monoMs();
  }

  function sendEvents(): void {
    const now = session;
    if (!now?.client.connected || now.eventsInFlight >= MOST_IN_FLIGHT) return;
    // A disk that has come back may hold events older than those already sent.
    if (!now.eventsInFlight) now.sentSeq = 0;
    for (const event of store.outbox.peek(DESTINATION, MOST_IN_FLIGHT - now.eventsInFlight, now.sentSeq)) {
      now.sentSeq = event.seq;
      now.eventsInFlight++;
      now.client.publish(`${root}/events`, JSON.stringify(event), { qos: 1 }, (error) => {
        now.eventsInFlight--;
        if (error) return void now.client.stream.destroy();
        heard(now);
        store.outbox.done(DESTINATION, [event.seq]);
        sendEvents();
      });
    }
    // The library would hold the packet until every other listener, and the log, had had its turn.
    while (now.client.stream.writableCorked) now.client.stream.uncork();
  }

  function sendRetained(): void {
    const now = session;
    while (now?.client.connected && now.retainedInFlight < MOST_IN_FLIGHT) {
      const next = retained.take();
      if (!next) return;
      now.retainedInFlight++;
      now.client.publish(next.topic, next.payload, RETAINED, (error) => {
        now.retainedInFlight--;
        if (error) return void now.client.stream.destroy();
        heard(now);
        if (!next.payload) retained.removed(next.topic);
        sendRetained();
      });
    }
  }

  function markAlarm(transmitter: string, alarm: string): void {
    retained.set(`${root}/${transmitter}/alarms/${alarm}`, () => {
      const view = alarms.views(transmitter).find((each) => each.alarm === alarm);
      return view ? JSON.stringify({ site, ...view }) : "";
    });
  }

  function markStates(): void {
    const mark = (transmitter: Transmitter): void => {
      retained.set(`${root}/${transmitter.id}/state`, () => JSON.stringify(transmitterStatus(transmitter, services)));
      discovery?.update(transmitter);
    };
    changed.forEach(mark);
    changed.clear();
    retained.clearInherited((topic) => discovery?.mayReturn(topic) ?? false);
  }

  /** A fleet must hear from a site that has no polls to publish, too. */
  function beat(): void {
    retained.set(`${root}/info`, () => JSON.stringify(siteInfo(services, publicUrl)));
    for (const transmitter of monitor.transmitters.values()) changed.add(transmitter);
  }

  /** A broker may answer pings and yet take nothing. */
  function dropIfStalled(now: Session): void {
    if (!now.eventsInFlight && !now.retainedInFlight) now.heardMs = clock.monoMs();
    if (clock.monoMs() - now.heardMs > config.keepAlive) connection.drop("it does not acknowledge messages");
  }

  const connection = new BrokerConnection({
    config,
    clientId: `maskwatch-${site}`,
    will: { topic: `${root}/status`, payload: Buffer.from("offline"), ...RETAINED },
    clock,
    log,
    onConnect(client) {
      session = {
        client,
        sentSeq: 0,
        eventsInFlight: 0,
        retainedInFlight: 0,
        answering: false,
        heardMs: clock.monoMs(),
      };
      sendEvents();
      retained.resend();
      sendRetained();
    },
  });

  retained.set(`${root}/status`, () => "online");
  beat();
  for (const view of alarms.views()) markAlarm(view.transmitter, view.alarm);
  markStates();

  alarms.addDestination(DESTINATION, () => true);
  alarms.prependListener("event", (event) => {
    sendEvents();
    const touched = event.alarm === MAINTENANCE ? alarms.views(event.transmitter) : [event];
    for (const { transmitter, alarm } of touched) markAlarm(transmitter, alarm);
    const transmitter = monitor.transmitters.get(event.transmitter);
    if (transmitter) changed.add(transmitter);
    // The engine may be part way through a change.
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
    if (session?.client.connected) dropIfStalled(session);
    alarms.report(SITE, ALARM.brokerLost.name, connection.client && session?.answering ? back : lost, timing);
    markStates();
    // Again, in case the disk failed a read.
    sendEvents();
    sendRetained();
  });
  const cancelBeat = repeat(clock, Math.min(INFO_EVERY_MS, config.keepAlive), beat);
  connection.start();

  return {
    stop({ restarting = false } = {}) {
      cancel();
      cancelBeat();
      session = undefined;
      return connection.stop(
        restarting ? undefined : (client) => client.publishAsync(`${root}/status`, "offline", RETAINED),
      );
    },
  };
}
