/** Sends a test alarm through a notifier, once, with no queue and no store. */
import { type AlarmEvent, type Severity, SITE } from "../../alarms/types.js";
import { type Clock, pause } from "../../base/clock.js";
import { isoTime } from "../../base/format.js";
import { attempt } from "./attempt.js";
import type { Notifier } from "./contract.js";
import { linksTo } from "./links.js";

export interface TrialOptions {
  site: string;
  siteName: string;
  timezone?: string;
  publicUrl: string;
  severity: Severity;
  /** How long an incident stays open before the test resolves it. */
  clearAfterMs: number;
  clock: Clock;
}

export interface TrialResult {
  recipient: string | undefined;
  problem: string | undefined;
}

export function tryNotifier(notifier: Notifier, options: TrialOptions): Promise<TrialResult[]> {
  const { site, siteName, timezone, severity, clock } = options;
  const link = linksTo(options.publicUrl);
  const memory = { get: () => undefined, set: () => undefined };
  const channels = notifier.open({ siteName, timezone, clock, link: () => link(), isActive: () => true, memory });
  const trials = channels.map(async (channel) => {
    const send = (type: AlarmEvent["type"]): ReturnType<typeof attempt> => {
      const message = `${siteName}: This is a test page from maskwatch. Nothing is wrong.`;
      const time = isoTime(clock.wallMs());
      const event = {
        seq: 0,
        time,
        site,
        transmitter: SITE,
        alarm: "notify_test",
        label: "Test",
        type,
        severity,
        message,
      };
      return attempt((signal) => channel.send({ events: [event], reminders: [] }, signal), notifier, clock);
    };
    let error = await send("raised");
    if (!error && notifier.keepsIncidents) {
      await pause(clock, options.clearAfterMs);
      error = await send("cleared");
    }
    return { recipient: channel.recipient, problem: error?.message };
  });
  return Promise.all(trials);
}
