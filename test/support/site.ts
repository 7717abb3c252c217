import { onTestFinished } from "vitest";
import { DeviceError, type Reading, type SweepRequest, type Trace } from "../../drivers/contract.js";
import { Annunciator } from "../../src/alarms/annunciator.js";
import { type AlarmEvent, SITE } from "../../src/alarms/types.js";
import { silentLog } from "../../src/base/log.js";
import { SITE_ALARMS } from "../../src/measurements/declared.js";
import { Monitor } from "../../src/monitor/monitor.js";
import { transmitterStatus } from "../../src/monitor/status.js";
import { modelled } from "./analyzers.js";
import { ManualClock } from "./clock.js";
import { testConfig } from "./daemon.js";
import { memoryStorage } from "./storage.js";

const UNITS = { forward_power: "W", reflected_power: "W", temperature: "C", door_open: "" };
const points = Object.fromEntries(Object.keys(UNITS).map((name, input) => [name, { input }]));
export const METER = { driver: "modbus", link: "bus", unit: 1, points };
export const ANALYZER = { driver: "scpi", link: "bench", average: 1 };

/**
 * The real monitor and alarms on a manual clock, with the modelled station straight behind the driver contract.
 * `keys` are the transmitter's config keys. An earlier station's `store` makes it a restart.
 */
export async function watchedStation(keys = {}, frontEndSettings = {}, store = memoryStorage()) {
  const transmitter = {
    channel: 27,
    mask: "stringent",
    licensedPower: 500,
    meters: { amp: METER },
    analyzer: ANALYZER,
  };
  const links = { bus: { tcp: "127.0.0.1:1" }, bench: { tcp: "127.0.0.1:2" } };
  const config = testConfig({ links, transmitters: { tx: { ...transmitter, ...keys } } });
  const { station, frontEnd } = modelled({}, frontEndSettings);
  const world = {
    /** In place of the model's. */
    readings: {} as Record<string, number | Partial<Reading>>,
    trace: {} as Partial<Trace>,
    meterDead: false,
    meterHangs: false,
    analyzerDead: false,
  };
  const read = async () => {
    if (world.meterHangs) await new Promise(() => {});
    if (world.meterDead) throw new DeviceError("timeout", "No reply.");
    const { forwardW, reflectedW, temperatureC } = station.meters();
    const values = { forward_power: forwardW, reflected_power: reflectedW, temperature: temperatureC, door_open: 0 };
    return Object.entries({ ...values, ...world.readings }).map(([name, value]) => ({
      ...{ name, unit: UNITS[name], quality: "good" },
      ...(typeof value === "number" ? { value } : value),
    }));
  };
  const sweep = async (request: SweepRequest) => {
    if (world.analyzerDead) throw new DeviceError("timeout", "No reply.");
    return { ...frontEnd.trace(request), ...world.trace };
  };
  const { meters, analyzer } = config.transmitters.tx;
  for (const device of [...Object.values(meters), ...(analyzer ? [analyzer] : [])]) {
    device.driver = { ...device.driver, create: () => ({ read, sweep }) };
  }

  const [clock, log] = [new ManualClock(), silentLog()];
  const names = new Map([SITE, "tx"].map((name) => [name, name]));
  const alarms = new Annunciator({ site: "ridge", names, catalogue: SITE_ALARMS, journal: store.journal, clock, log });
  const monitor = await Monitor.create(config, alarms, clock, log);
  const services = { config, clock, log, store, alarms, monitor };
  const events: AlarmEvent[] = [];
  alarms.on("event", (event) => events.push(event));
  alarms.start();
  monitor.start();
  onTestFinished(() => monitor.stop());
  return {
    ...services,
    station,
    world,
    events,
    status: () => transmitterStatus(monitor.transmitters.get("tx"), services),
    /** Lets time pass, and gives what was raised, lowered and cleared in it. */
    async run(seconds: number) {
      const before = events.length;
      await clock.advance(seconds * 1000);
      return events.slice(before).map((e) => `${e.type} ${e.alarm}${e.type === "cleared" ? "" : ` ${e.severity}`}`);
    },
  };
}
