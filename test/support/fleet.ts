import { connectAsync } from "mqtt";
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { silentLog } from "../../src/base/log.js";
import { loadFleetConfig } from "../../src/fleet/config.js";
import { startFleet } from "../../src/fleet/daemon.js";
import { fleetMetrics } from "../../src/fleet/metrics.js";
import { fleetStatus } from "../../src/fleet/status.js";
import { scratchFile } from "./cli.js";
import { ManualClock } from "./clock.js";
import { launch } from "./daemon.js";

export const fleetFile = (keys: object, dir?: string) =>
  scratchFile("fleet.yaml", stringify({ http: { port: 0 }, ...keys }), dir);

/** The built program. */
export async function runFleet(keys: object) {
  const fleet = await launch(["fleet", "--config", fleetFile(keys)]);
  const status = () => fleet.json("/api/v1/status");
  await expect.poll(async () => (await status()).broker.connected).toBe(true);
  return { ...fleet, status, site: async (id: string) => (await status()).sites.find((site) => site.id === id) };
}

let stamp = 0;

/** A healthy transmitter's state, each with a time of its own, from a site whose clock is stuck in 2001. */
export function stateOf(keys: object = {}) {
  const time = new Date(Date.UTC(2001, 0, 1) + stamp++).toISOString();
  const good = (value: number, unit: string) => ({ value, unit, quality: "good", time, ageMs: 100 });
  return {
    ...{ time, callSign: "K27AB-D", channel: 27, mask: "stringent", air: "on", verdict: "pass", marginDb: 4.5 },
    sweep: { time, ageMs: 200, stale: false },
    readings: { forward_power: good(500, "W"), vswr: good(1.08, "") },
    devices: [{ name: "amplifier", up: true, staleAfterMs: 5000 }],
    alarms: [],
    ...keys,
  };
}

/** Publishes under `maskwatch/`, and waits for the broker to take it. */
export async function publisher(url: string, options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 20, ...options });
  client.on("error", () => {});
  onTestFinished(() => client.endAsync(true));
  return (topic: string, payload: string | object, retain = true) =>
    client.publishAsync(`maskwatch/${topic}`, typeof payload === "string" ? payload : JSON.stringify(payload), {
      qos: 1,
      retain,
    });
}

/** A fleet in this process, on a real broker and a clock that waits for it. */
export async function testFleet(url: string, keys: object = {}, dir?: string) {
  const clock = new ManualClock();
  const { config } = loadFleetConfig(fleetFile({ mqtt: { url }, ...keys }, dir));
  const fleet = await startFleet(config, { log: silentLog(), clock });
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= fleet.stop());
  onTestFinished(stop);
  const until = (done: () => unknown) => expect.poll(done, { interval: 1 }).toBeTruthy();
  await until(() => fleet.subscriber.spell);
  const publish = await publisher(url);
  const status = () => fleetStatus(fleet);
  return {
    ...fleet,
    clock,
    stop,
    status,
    metrics: () => fleetMetrics(fleet),
    contacts: () => Object.fromEntries(status().sites.map(({ id, contact }) => [id, contact])),
    events: () =>
      fleet.store.events({ order: "oldest", limit: 100 }).events.map((e) => `${e.transmitter} ${e.alarm} ${e.type}`),
    /** Returns once the fleet has it. */
    async send(...message: Parameters<typeof publish>) {
      const before = fleet.sites.messages;
      await publish(...message);
      await until(() => fleet.sites.messages > before);
    },
    /** Lets time pass, with every probe of the broker answered. */
    async pass(seconds: number) {
      for (let ticks = 0; ticks < 2 * seconds; ticks++) {
        await clock.advance(500);
        const isAnswered = () => (fleet.subscriber.spell?.provenMs ?? Infinity) > clock.monoMs() - 500;
        while (!isAnswered()) await new Promise(setImmediate);
      }
    },
    async reconnect() {
      await until(async () => fleet.subscriber.spell ?? void (await clock.advance(50)));
    },
  };
}
