/** Publishes the site to MQTT. Nothing here is awaited by the poll loop, and nothing queues in memory. */
import { ALARM } from "../../alarms/kinds.js";
import { type Condition, MAINTENANCE, SITE } from "../../alarms/types.js";
import { repeat } from "../../base/clock.js";
import type { Services } from "../../monitor/services.js";
import { type StatusSources, transmitterStatus } from "../../monitor/status.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { MqttConfig } from "./config.js";
import { BrokerConnection } from "./connection.js";
import { DESTINATION, EventSender, MOST_IN_FLIGHT } from "./events.js";
import { Discovery } from "./home-assistant.js";
import { INFO_EVERY_MS, siteInfo } from "./info.js";
import { RetainedTopics } from "./retained.js";
import { type Failure, PATIENCE_MS, Session } from "./session.js";
import { Setbacks } from "./setbacks.js";

const STATE_EVERY_MS = 500;

export interface Publisher {
  /** With `restarting`, `status` stays `online` for the publisher that follows, unless none will on this broker. */
  stop(how?: { restarting?: boolean; next?: { mqtt?: Pick<MqttConfig, "url"> } }): Promise<void>;
}

export function startMqtt(config: MqttConfig, services: Services & StatusSources, publicUrl?: string): Publisher {
  const { clock, log, alarms, monitor, store } = services;
  const site = services.config.site.id;
  const root = `maskwatch/${site}`;
  const retained = new RetainedTopics(store.notes);
  const discovery = config.homeAssistant ? new Discovery(config.discoveryPrefix, site, retained) : undefined;
  const changed = new Set(monitor.transmitters.values());
  const setbacks = new Setbacks(clock);
  // Each kind gives the other the first turn, so that neither starves where the broker has little room.
  const events = new EventSender(`${root}/events`, store.outbox, setbacks, () => {
    sendRetained();
    sendEvents();
  });
  let session: Session | undefined;
  let toldProblem = false;

  function sendEvents(): void {
    if (session) events.send(session);
  }

  function sendRetained(): void {
    const now = session;
    while (now?.hasRoom(setbacks.suspicious ? 1 : MOST_IN_FLIGHT)) {
      const next = retained.take((topic) => !now.carries(topic) && !setbacks.holds(topic));
      if (!next) return;
      const message = { ...next, retain: true, patienceMs: setbacks.patienceMs(next.topic) };
      const settle = (failure?: Failure): void => {
        setbacks.record(message, failure);
        if (failure) retained.retry(next.topic);
        else if (!next.payload) retained.removed(next.topic);
        sendEvents();
        sendRetained();
      };
      now.publish({ ...message, settle });
    }
  }

  function markAlarm(transmitter: string, alarm: string): void {
    retained.set(`${root}/${transmitter}/alarms/${alarm}`, () => {
      const view = alarms.views(transmitter).find((each) => each.alarm === alarm);
      // Who is being paged changes with no event, and would go stale here.
      return view ? JSON.stringify({ site, ...view, paging: undefined }) : "";
    });
  }

  function markAlarms(): void {
    for (const view of alarms.views()) markAlarm(view.transmitter, view.alarm);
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

  function markInfo(): void {
    retained.set(`${root}/info`, () => JSON.stringify(siteInfo(services, publicUrl)));
  }

  /** A fleet must hear from a site that has no polls to publish, too. */
  function beat(): void {
    markInfo();
    for (const transmitter of monitor.transmitters.values()) changed.add(transmitter);
    if (session?.retains === false) retained.resend();
  }

  /** A broker may answer pings and yet take nothing, or pass over one message and take the rest. */
  function checkDeadlines(now: Session): void {
    if (now.silentMs > config.keepAlive) return connection.drop("it does not acknowledge messages");
    // Only the fate of a later message tells a lost one from a slow link.
    if (now.silentMs > PATIENCE_MS) markInfo();
    now.expire();
  }

  const connection = new BrokerConnection({
    config,
    clientId: `maskwatch-${site}`,
    will: { topic: `${root}/status`, payload: Buffer.from("offline") },
    clock,
    log,
    onConnect(client) {
      session = new Session(client, clock);
      if (!session.retains) log.warn(`${broker} does not allow retained messages, so each is repeated instead.`);
      if (!session.qos) log.warn(`${broker} allows only QoS 0, at which it cannot say that it refuses a message.`);
      sendEvents();
      retained.resend();
      sendRetained();
    },
    onClose(problem) {
      const ended = session;
      session = undefined;
      ended?.end(problem);
    },
  });
  const broker = `The MQTT broker at ${connection.address}`;

  retained.set(`${root}/status`, () => "online");
  beat();
  markAlarms();
  markStates();
  const cancelReread = store.notes.onRead?.(() => {
    // After the other listeners, since the alarms are restored by one of them.
    setImmediate(() => {
      retained.reread();
      markAlarms();
    });
  });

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
    message() {
      const refusal = connection.reached ? setbacks.problem : undefined;
      return `${broker} ${refusal ?? `cannot be reached: ${connection.problem}.`} Events are kept for it.`;
    },
  };
  const back: Condition = { state: "normal", message: () => "The MQTT broker is connected." };
  const timing = { raiseAfterMs: config.alarmAfter, clearAfterMs: Math.min(config.alarmAfter, 5000) };
  const cancel = repeat(clock, STATE_EVERY_MS, () => {
    if (session?.client.connected) checkDeadlines(session);
    const { problem } = setbacks;
    if (problem && !toldProblem) log.warn(`${broker} ${problem}`);
    toldProblem = problem !== undefined;
    alarms.report(SITE, ALARM.brokerLost.name, session?.answering && !problem ? back : lost, timing);
    markStates();
    // For those whose wait is over, and in case the disk failed a read.
    sendEvents();
    sendRetained();
  });
  const cancelBeat = repeat(clock, Math.min(INFO_EVERY_MS, config.keepAlive), beat);
  connection.start();

  return {
    stop({ restarting = false, next } = {}) {
      const isFollowed = restarting && (!next || next.mqtt?.url === config.url);
      cancel();
      cancelBeat();
      cancelReread?.();
      const how = { qos: session?.qos, retain: session?.retains };
      session = undefined;
      return connection.stop(
        isFollowed ? undefined : (client) => client.publishAsync(`${root}/status`, "offline", how),
      );
    },
  };
}
