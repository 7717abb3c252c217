/** The computer around the daemon: its clock, signals, log and dashboard. */
import { readFileSync } from "node:fs";
import { systemClock } from "../../../dist/lib/src/base/clock.js";
import * as real from "../../../dist/lib/src/daemon/config.js";
import { Sessions } from "../../../dist/lib/src/web/access/sessions.js";
import { notices } from "./http.js";
import { stage } from "./stage.js";

export * from "../../../dist/lib/src/base/log.js";

/** The daemon's frequent ticks, which all go through `repeat`. No poll, delivery or timeout is one. */
const isChore = (delayMs, action) => delayMs <= 5000 && action.name === "turn";

Object.assign(systemClock, {
  monoMs: () => stage.world.scheduler.nowMs - stage.world.process.startedMs,
  wallMs: () => stage.world.wallMs(),
  after: (delayMs, action) => stage.world.after(isChore(delayMs, action) ? stage.world.late(delayMs) : delayMs, action),
});
globalThis.setImmediate = (action) => stage.world.after(0, action);
globalThis.clearImmediate = (cancel) => cancel();

export function sizeHeapFor() {}

export class Signals {
  next() {
    return stage.world.nextSignal();
  }
}

export function createLog() {
  const write = (level) => (fields, text) => stage.world.logged(level, text ?? fields, fields?.err);
  const levels = ["debug", "info", "warn", "error", "fatal"];
  const log = { ...Object.fromEntries(levels.map((level) => [level, write(level)])), child: () => log };
  return log;
}

/** Each notice is noted beside its request, so that no oracle need read the wording of a text. */
function tapped(loaded) {
  for (const [name, notifier] of Object.entries(loaded.config.notify)) {
    const { open } = notifier;
    notifier.open = (context) =>
      open(context).map((channel) => {
        const send = channel.send.bind(channel);
        channel.send = (notice, signal) => {
          notices.set(signal, { name, events: notice.events });
          return send(notice, signal);
        };
        return channel;
      });
  }
  return loaded;
}

/** A file is parsed again only once it has changed. */
export function loadConfig(file) {
  const { world } = stage;
  const text = readFileSync(file, "utf8");
  if (world.loaded?.text !== text) world.loaded = { text, site: world.site, result: tapped(real.loadConfig(file)) };
  return world.loaded.result;
}

/** Operators see and do through the services that the routes are given. */
export async function startWeb(services) {
  const { config, store, clock } = services;
  stage.world.opened({ ...services, sessions: new Sessions(config.http.users, store.notes, clock) });
  return { url: "http://ridge.invalid", stop() {} };
}
