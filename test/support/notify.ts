import { pino } from "pino";
import { onTestFinished } from "vitest";
import { Annunciator } from "../../src/alarms/annunciator.js";
import { NORMAL, type Severity, SITE, UNKNOWN } from "../../src/alarms/types.js";
import { systemClock } from "../../src/base/clock.js";
import * as s from "../../src/base/schema.js";
import { notifySections } from "../../src/outputs/notify/config.js";
import { startNotify } from "../../src/outputs/notify/dispatcher.js";
import { ManualClock } from "./clock.js";
import { memoryStorage } from "./storage.js";

export const MINUTE = 60_000;
export const PAT = { user: "pat" };

/** The notifiers on a real annunciator, with a clock that stands still while a request is in flight. */
export function notifySite(keys: object) {
  const clock = new ManualClock();
  const store = memoryStorage();
  const logged: string[] = [];
  const log = pino({ level: "debug" }, { write: (line) => void logged.push(line) });
  const names = new Map([SITE, "k27ab", "k30cd"].map((id) => [id, id.toUpperCase()]));
  let inFlight = 0;
  const counted = (work: Promise<void>) => (inFlight++, work.finally(() => inFlight--));

  function start(sections: object, id = "ridge") {
    const { value: config, problems } = s.parse(s.section(notifySections), sections);
    if (!config) throw new Error(JSON.stringify(problems));
    for (const notifier of Object.values(config.notify)) {
      const { open } = notifier;
      // A wait inside a request would never end on a clock that waits for the request.
      const hasty = { ...systemClock, monoMs: clock.monoMs, wallMs: clock.wallMs };
      hasty.after = (_, action) => systemClock.after(0, action);
      notifier.open = (context) =>
        open({ ...context, clock: hasty }).map((channel) => ({
          recipient: channel.recipient,
          join: channel.join?.bind(channel),
          send: (notice, signal) => counted(channel.send(notice, signal)),
          refresh: channel.refresh && { ...channel.refresh, run: (signal) => counted(channel.refresh!.run(signal)) },
        }));
    }
    const alarms = new Annunciator({ site: id, names, journal: store.journal, clock, log });
    const place = { siteName: "Pine Ridge", publicUrl: "https://ridge.example/watch/" };
    const part = startNotify(config, { clock, log, store, alarms, ...place, isProgressing: () => site.progressing });
    alarms.start();
    // As the checks do, or the annunciator would retire the alarms that it had stored.
    for (const { transmitter, alarm } of alarms.views()) alarms.report(transmitter, alarm, UNKNOWN);
    return { alarms, stop: () => (part.stop(), alarms.stop()) };
  }

  let running = start(keys);
  onTestFinished(() => running.stop());
  const site = {
    clock,
    store,
    logged,
    progressing: true,
    get alarms() {
      return running.alarms;
    },
    stop: () => running.stop(),
    async restart({ downMs = 0, sections = keys, id = "ridge" } = {}) {
      running.stop();
      await clock.advance(downMs);
      running = start(sections, id);
      await site.pass(0);
    },
    raise(alarm: string, severity: Severity = "critical", transmitter = "k27ab", message = `${alarm} is wrong.`) {
      running.alarms.report(transmitter, alarm, { state: "active", severity, message: () => message });
    },
    clear: (alarm: string, transmitter = "k27ab") => running.alarms.report(transmitter, alarm, NORMAL),
    /** Lets time pass, and every request that falls due finish. */
    async pass(ms = 2000) {
      for (let leftMs = ms; ; leftMs -= 500) {
        for (let quiet = 0; quiet < 3; quiet = inFlight ? 0 : quiet + 1) {
          await new Promise((done) => (inFlight ? setTimeout(done, 1) : setImmediate(done)));
        }
        if (leftMs <= 0) return;
        await clock.advance(Math.min(leftMs, 500));
      }
    },
  };
  return site;
}
