/** Gets alarms to people. */
import { z } from "zod";
import type { AlarmView, Paging } from "../../alarms/schema.js";
import type { AlarmEvent } from "../../alarms/types.js";
import { repeat } from "../../base/clock.js";
import type { Part } from "../../base/lifecycle.js";
import type { Services } from "../../monitor/services.js";
import { type Note, noteAt } from "../../store/notes.js";
import type { NotifyConfig } from "./config.js";
import type { ChannelContext, Notifier } from "./contract.js";
import { startDeadman } from "./deadman.js";
import { HeardLedger } from "./heard.js";
import { linksTo } from "./links.js";
import { Outlet } from "./outlet.js";
import type { ReconcilerOptions } from "./reconciler.js";
import { Recipients } from "./recipients.js";

const TICK_MS = 1000;

export interface NotifyOptions extends Pick<Services, "clock" | "log" | "store" | "alarms"> {
  siteName: string;
  timezone?: string;
  /** Where people reach the dashboard. */
  publicUrl: string;
  isProgressing: () => boolean;
}

const memoryOf = ({ notes }: Services["store"], { type }: Notifier, name: string): Note =>
  noteAt(notes, `notify/memory/${type}/${name}`, z.unknown());

function openOutlets(
  config: NotifyConfig,
  options: NotifyOptions,
  shared: Pick<ReconcilerOptions, "ledger" | "recipients">,
): Outlet[] {
  const { clock, store, alarms, siteName, timezone, publicUrl } = options;
  return Object.entries(config.notify).map(([name, notifier]) => {
    const context: ChannelContext = {
      siteName,
      timezone,
      clock,
      link: linksTo(publicUrl),
      isActive: ({ transmitter, alarm }) => alarms.activeAlarm(transmitter, alarm) !== undefined,
      isCalling: ({ transmitter, alarm }) => alarms.isCalling(transmitter, alarm),
      log: options.log,
      memory: memoryOf(store, notifier, name),
    };
    return new Outlet(name, notifier, context, options, shared);
  });
}

function pagingOf(view: AlarmView, outlets: Outlet[], recipients: Recipients, alarms: Services["alarms"]): Paging {
  const record = alarms.activeAlarm(view.transmitter, view.alarm);
  const withSomeone = (hasHeard: boolean): string[] =>
    outlets
      .filter(({ reconcilers }) => reconcilers.some((each) => record && each.hasHeard(record) === hasHeard))
      .map(({ name }) => name);
  const addressees = view.state === "unacknowledged" ? recipients.addressees(view) : [];
  const waiting = withSomeone(false).filter((name) => addressees.includes(name));
  return { told: withSomeone(true), waiting, next: recipients.next(view) };
}

function dispatch(config: NotifyConfig, options: NotifyOptions): Part {
  const { clock, store, alarms } = options;
  const remind = (name: string, event: AlarmEvent, isRepeat: boolean): void => {
    const outlet = outlets.find((each) => each.name === name);
    if (isRepeat && outlet?.notifier.keepsIncidents) return;
    for (const queue of outlet?.queues ?? []) queue.remind(event);
  };
  const recipients = new Recipients(config, { clock, store, alarms, remind });
  const ledger = new HeardLedger(store.notes);
  const outlets = openOutlets(config, options, { ledger, recipients });
  const queues = outlets.flatMap((outlet) => outlet.queues);
  const takeUpLedger = (): void => {
    for (const outlet of outlets) outlet.inherit((name) => memoryOf(store, outlet.notifier, name));
    if (ledger.isNew) for (const reconciler of outlets.flatMap((outlet) => outlet.reconcilers)) reconciler.assumeTold();
  };
  takeUpLedger();
  alarms.pagingOf = (view) => pagingOf(view, outlets, recipients, alarms);
  const cancelRead = store.notes.onRead?.(() => {
    recipients.load();
    ledger.load();
    takeUpLedger();
    for (const outlet of outlets) outlet.reopen();
  });

  for (const { name, queues } of outlets) {
    for (const { destination } of queues)
      alarms.addDestination(destination, (event) => recipients.audience(event).has(name));
  }
  // First in line, so that no other listener's fault can hold up a page.
  alarms.prependListener("event", (event) => {
    recipients.settle(event);
    for (const queue of queues) queue.wake();
  });
  // A tick may fall between the spells of a fault time after time, so what waits for evidence goes when it comes.
  alarms.on("calling", (record) => {
    recipients.follow(record);
    for (const outlet of outlets) outlet.catchUp(record);
  });
  alarms.on("forgotten", (transmitter, alarm) => recipients.forget({ transmitter, alarm }));

  for (const queue of queues) void queue.run();
  const cancel = repeat(clock, TICK_MS, () => {
    recipients.tick();
    for (const outlet of outlets) {
      outlet.reconcile();
      outlet.reportHealth();
    }
  });
  return {
    stop() {
      cancel();
      cancelRead?.();
      recipients.stop();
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
