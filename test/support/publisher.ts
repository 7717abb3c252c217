import { onTestFinished } from "vitest";
import { Annunciator } from "../../src/alarms/annunciator.js";
import { AT_ONCE, NORMAL, SITE } from "../../src/alarms/types.js";
import { systemClock } from "../../src/base/clock.js";
import { silentLog } from "../../src/base/log.js";
import { Monitor } from "../../src/monitor/monitor.js";
import { startMqtt } from "../../src/outputs/mqtt/publisher.js";
import { serveModbus } from "../../src/simulator/modbus.js";
import { testConfig } from "./daemon.js";
import { tcpServer } from "./net.js";
import { testStore } from "./store.js";

export const BARE = { channel: 27, mask: "simple" };

/** The MQTT publisher with the real store, alarms and monitor behind it. `keys` are the config's. */
export async function publishing(mqtt: object, keys: object = {}, folder?: string) {
  const config = testConfig({ mqtt, transmitters: { tx: BARE }, ...keys });
  const [clock, log] = [systemClock, silentLog()];
  const { store, dataDir } = testStore({ dataDir: folder, clock });
  const names = new Map([SITE, ...Object.keys(config.transmitters)].map((name) => [name, name]));
  const alarms = new Annunciator({ site: config.site.id, names, journal: store.journal, clock, log });
  const monitor = await Monitor.create(config, alarms, clock, log);
  const publisher = startMqtt(config.mqtt, { config, clock, log, store, alarms, monitor });
  alarms.start();
  monitor.start();
  const stop = async (how?: { restarting: boolean }) => {
    await Promise.all([monitor.stop(), alarms.stop(), publisher.stop(how)]);
    store.close();
  };
  onTestFinished(() => stop());
  return {
    store,
    alarms,
    dataDir,
    stop,
    set(active: boolean, transmitter = "tx") {
      const condition = active ? { state: "active", severity: "warning", message: () => "Hot." } : NORMAL;
      alarms.report(transmitter, "heat", condition, AT_ONCE);
    },
    complaint: () => alarms.activeAlarm(SITE, "broker_lost")?.message ?? "",
  };
}

/** Config keys for a transmitter with a simulated meter, whose temperature alarms at once above 50. */
export async function heatedSite(temperature: () => number | undefined) {
  const device = () => {
    const value = temperature();
    return value === undefined ? 4 : { input: { 0: value } };
  };
  const server = await tcpServer((socket) => serveModbus(socket, { framing: "tcp", device }));
  const amp = { driver: "modbus", link: "bus", unit: 1, every: "20ms", points: { temperature: { input: 0 } } };
  const tx = {
    ...BARE,
    meters: { amp: { ...amp, staleAfter: "1min" } },
    limits: { temperature: { criticalAbove: 50 } },
    alarms: { raiseAfter: "0s", clearAfter: "0s" },
  };
  return { links: { bus: { tcp: server.address, timeout: "20s" } }, transmitters: { tx } };
}
