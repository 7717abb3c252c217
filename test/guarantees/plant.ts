import { cpSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { onTestFinished } from "vitest";
import { DeviceError } from "../../drivers/contract.js";
import { pause } from "../../src/base/clock.js";
import { silentLog } from "../../src/base/log.js";
import { loadConfig } from "../../src/daemon/config.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { Lifetime } from "../../src/recording/lifetime.js";
import { modelled } from "../support/analyzers.js";
import { scratchDir } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { configFile } from "../support/daemon.js";

export const PAT = { user: "pat" };
export const HOUR = 3_600_000;
export const hook = (name: string) => ({ type: "webhook", url: `http://127.0.0.1:1/${name}` });
export const meter = (names: string[], keys = {}) => ({
  ...{ driver: "modbus", link: "bus", unit: 1, ...keys },
  points: Object.fromEntries(names.map((name, input) => [name, { input }])),
});
/** The reflected power, of 500 W, that gives this VSWR. */
export const reflectedAt = (vswr: number) => 500 * ((vswr - 1) / (vswr + 1)) ** 2;

/**
 * The whole daemon, with its real store, on a manual clock. Only the instruments and the notifiers' services are
 * stand-ins. Each person is known by a number, or by the last part of a webhook's URL.
 */
export async function plant(sections: object = {}, transmitter: object = {}) {
  const clock = new ManualClock();
  const { station, frontEnd } = modelled();
  const heard: Record<string, string[]> = {};
  let lifetime = new Lifetime();
  const it = {
    clock,
    id: "tx",
    dataDir: scratchDir(),
    daemon: undefined as Awaited<ReturnType<typeof startDaemon>>,
    warnings: [] as string[],
    values: { forward_power: 500, reflected_power: 1, temperature: 40 } as Record<string, number | null | undefined>,
    /** Points whose meter does not answer. */
    dead: new Set<string>(),
    sweep: async (request) => frontEnd.trace(request),
    failures: {} as Record<string, Error | undefined>,
    station,
    /** What one person has had since the last look, less word of the store and the notifiers. */
    news: (who = "ops") => (heard[who] ?? []).splice(0).filter((each) => !/ (notifier|store)_/.test(each)),
    events: (alarm: string) => it.daemon.store.events({ alarm, order: "oldest" }).events.map(({ type }) => type),
    view: (alarm: string) => it.daemon.alarms.views().find((each) => each.alarm === alarm),
    async pass(seconds: number) {
      await clock.advance(seconds * 1000);
      for (let i = 0; i < 4; i++) await new Promise(setImmediate);
    },
    wait: (seconds: number) => pause(clock, seconds * 1000),
    async start(changes = {}) {
      Object.assign(sections, changes);
      const meters = { amp: meter(["forward_power", "reflected_power", "temperature"]) };
      const tx = { channel: 27, mask: "stringent", licensedPower: 500, meters, ...transmitter };
      const links = { bus: { tcp: "127.0.0.1:1" }, bench: { tcp: "127.0.0.1:2" } };
      const keys = {
        dataDir: it.dataDir,
        links,
        transmitters: { [it.id]: tx },
        notify: { ops: hook("ops") },
        ...sections,
      };
      const { config, warnings } = loadConfig(configFile(keys));
      const devices = Object.values(config.transmitters).flatMap(({ meters, analyzer = [] }) =>
        [Object.values(meters), analyzer].flat(),
      );
      for (const device of devices) {
        const read = async () => readingsOf(Object.keys(device.options.points));
        device.driver = { ...device.driver, create: () => ({ read, sweep: (request) => it.sweep(request) }) };
      }
      for (const [name, notifier] of Object.entries(config.notify)) {
        const { to, url } = keys.notify[name];
        notifier.open = () => [
          { recipient: to, send: async ({ events }) => deliver(to ?? url.split("/").pop(), events) },
        ];
      }
      it.warnings = warnings;
      it.daemon = await startDaemon(config, { log: silentLog(), clock, lifetime });
    },
    async reload(changes = {}) {
      await it.daemon.stop({ restarting: true });
      await it.start(changes);
    },
    async stop() {
      await it.daemon.stop();
      lifetime.close();
      lifetime = new Lifetime();
    },
    /** The next start has the files as they are now. */
    async kill() {
      const left = scratchDir();
      cpSync(it.dataDir, left, { recursive: true });
      await it.stop();
      it.dataDir = left;
    },
    /** Another program takes the database. Gives the way to let go. */
    lock() {
      const other = new Sqlite(join(it.dataDir, "maskwatch.db")).exec("BEGIN IMMEDIATE");
      return () => void other.close();
    },
  };
  function readingsOf(names: string[]) {
    if (names.some((name) => it.dead.has(name))) throw new DeviceError("timeout", "No reply.");
    return names
      .filter((name) => it.values[name] !== undefined)
      .map((name) => {
        const value = it.values[name];
        return { name, unit: name.endsWith("power") ? "W" : "", quality: value === null ? "unknown" : "good", value };
      });
  }
  function deliver(who: string, events) {
    if (it.failures[who]) throw it.failures[who];
    const words = events.map(
      ({ type, alarm, severity }) => `${type} ${alarm}${type === "raised" ? ` ${severity}` : ""}`,
    );
    (heard[who] ??= []).push(...words);
  }
  await it.start();
  onTestFinished(() => it.stop());
  return it;
}

/** With VSWR at 4, for long enough to be raised. */
export async function faulty(sections: object = {}, failures = {}) {
  const it = await plant(sections);
  Object.assign(it.failures, failures);
  it.values.reflected_power = reflectedAt(4);
  await it.pass(8);
  return it;
}
