/** Gets alarms to people. */
import { z } from "zod";
import type { AlarmEvent } from "../../alarms/types.js";
import { repeat } from "../../base/clock.js";
import type { Part } from "../../base/lifecycle.js";
import type { Services } from "../../monitor/services.js";
import { noteAt } from "../../store/notes.js";
import type { NotifyConfig } from "./config.js";
import type { ChannelContext } from "./contract.js";
import { startDeadman } from "./deadman.js";
import { linksTo } from "./links.js";
import { Outlet } from "./outlet.js";
import { Recipients } from "./recipients.js";

const TICK_MS = 1000;

export interface NotifyOptions extends Pick<Services, "clock" | "log" | "store" | "alarms"> {
  siteName: string;
  timezone?: string;
  /** Where people reach the dashboard. */
  publicUrl: string;
  isProgressing: () => boolean;
}

function openOutlets(config: NotifyConfig, options: NotifyOptions): Outlet[] {
  const { clock, store, alarms, siteName, timezone, publicUrl } = options;
  return Object.entries(config.notify).map(([name, notifier]) => {
    const context: ChannelContext = {
      ...{ siteName, timezone },
      clock,
      link: linksTo(publicUrl),
      isActive: ({ transmitter, alarm }) => alarms.activeAlarm(transmitter, alarm) !== undefined,
      memory: noteAt(store.notes, `notify/memory/${notifier.type}/${name}`, z.unknown()),
    };
    return new Outlet(name, notifier, context, options);
  });
}

function dispatch(config: NotifyConfig, options: NotifyOptions): Part {
  const { clock, store, alarms } = options;
  const outlets = openOutlets(config, options);
  const queues = outlets.flatMap((outlet) => outlet.queues);
  const remind = (name: string, event: AlarmEvent, isRepeat: boolean): void => {
    const outlet = outlets.find((each) => each.name === name);
    if (isRepeat && outlet?.notifier.keepsIncidents) return;
    for (const queue of outlet?.queues ?? []) queue.remind(event);
  };
  const recipients = new Recipients(config, { clock, store, alarms, remind });

  // Every destination is asked in turn about an event, and it must be noted only once.
  let latest: { event: AlarmEvent; names: Set<string> } | undefined;
  const audience = (event: AlarmEvent): Set<string> => {
    if (latest?.event !== event) latest = { event, names: recipients.audience(event) };
    return latest.names;
  };
  for (const { name, queues } of outlets) {
    for (const { destination } of queues) alarms.addDestination(destination, (event) => audience(event).has(name));
  }
  // First in line, so that no other listener's fault can hold up a page.
  alarms.prependListener("event", (event) => {
    recipients.settle(event);
    for (const queue of queues) queue.wake();
  });
  alarms.on("forgotten", (transmitter, alarm) => recipients.forget({ transmitter, alarm }));

  for (const queue of queues) void queue.run();
  const cancel = repeat(clock, TICK_MS, () => {
    recipients.tick();
    for (const outlet of outlets) outlet.reportHealth();
  });
  return {
    stop() {
      cancel();
      for (const queue of queues) queue.stop();
    },
  };
}

/** Call before anything can raise an alarm: an event from before this has no place in the notifiers' queues. */
export function startNotify(config: NotifyConfig, options: NotifyOptions): Part {
  const parts = [
    Object.keys(config.notify).length ? dispatch(config, options) : undefined,
    config.deadman && startDeadman(config.deadman, options),
  ];
  return {
    stop() {
      for (const part of parts) void part?.stop();
    },
  };
}
