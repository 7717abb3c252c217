/** Gets alarms to people. */
import { repeat } from "../../../drivers/clock.js";
import type { NotifyConfig } from "../../config/notify.js";
import type { Part, Services } from "../../services.js";
import type { ChannelContext } from "./contract.js";
import { linksTo } from "./links.js";
import { Outlet } from "./outlet.js";

const TICK_MS = 1000;

export interface NotifyOptions extends Pick<Services, "clock" | "log" | "store" | "alarms"> {
  siteName: string;
  /** Where people reach the dashboard. */
  publicUrl: string;
  isProgressing: () => boolean;
}

/** Call before the annunciator starts. */
export function startNotify(config: NotifyConfig, options: NotifyOptions): Part {
  const { clock, store, alarms, siteName } = options;
  const outlets = Object.entries(config.notify).map(([name, notifier]) => {
    const key = `notify/memory/${name}`;
    const context: ChannelContext = {
      siteName,
      clock,
      link: linksTo(options.publicUrl),
      isActive: ({ transmitter, alarm }) => alarms.held(transmitter, alarm) !== undefined,
      memory: { get: () => store.notes.get(key), set: (value) => store.notes.set(key, value) },
    };
    return new Outlet(name, notifier, context, options);
  });
  const queues = outlets.flatMap((outlet) => outlet.queues);
  for (const queue of queues) {
    alarms.addDestination(queue.destination, (event) => !event.suppressed);
    alarms.on("event", () => queue.wake());
    void queue.run();
  }
  const cancel = repeat(clock, TICK_MS, () => {
    for (const outlet of outlets) outlet.reportHealth();
  });
  return {
    stop() {
      cancel();
      for (const queue of queues) queue.stop();
    },
  };
}
