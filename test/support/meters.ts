import { onTestFinished } from "vitest";
import type { Reading } from "../../drivers/contract.js";
import type { DriverContext } from "../../drivers/driver.js";
import type { Link } from "../../drivers/links/link.js";
import { METERS } from "../../drivers/meters.js";
import { systemClock } from "../../src/base/clock.js";
import { parse } from "../../src/base/schema.js";
import { Equipment } from "../../src/monitor/equipment.js";
import { type ModbusSimulation, serveModbus } from "../../src/simulator/modbus.js";
import { serveSnmp, type SnmpSimulation } from "../../src/simulator/snmp.js";
import { ManualClock } from "./clock.js";
import { testConfig } from "./daemon.js";
import { tcpServer, testLink } from "./net.js";

/** A meter from its config keys, closed with the test. */
export async function testMeter(driver: string, keys: object, link?: Link, context: Partial<DriverContext> = {}) {
  const { value, problems } = parse(METERS[driver].options, keys);
  if (problems) throw new Error(JSON.stringify(problems));
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return METERS[driver].create(value, { clock: systemClock, signal: stop.signal, link: () => link!, ...context });
}

/** Each problem with a meter's keys, as "path: message". */
export function meterProblems(driver: string, keys: object) {
  return (parse(METERS[driver].options, keys).problems ?? []).map(
    ({ path, message }) => `${path.join(".")}: ${message}`,
  );
}

export const valuesOf = (readings: Reading[]) => Object.fromEntries(readings.map(({ name, value }) => [name, value]));

/** A link to simulated Modbus units over loopback, and the requests that they have had. */
export async function modbusLink(simulation: ModbusSimulation, keys: object = {}, clock = systemClock) {
  const requests: [unit: number, functionCode: number, start: number, size: number][] = [];
  const device: ModbusSimulation["device"] = (unit, request) => {
    requests.push([unit, request.functionCode, request.start, request.size]);
    return simulation.device(unit, request);
  };
  const server = await tcpServer((socket) => serveModbus(socket, { ...simulation, device }));
  return { link: testLink({ tcp: server.address, timeout: "20s", ...keys }, clock), requests, server };
}

/** A clock whose millisecond is one turn of the event loop, so that timeouts race loopback alike on any machine. */
export function turningClock() {
  const clock = new ManualClock();
  let running = true;
  onTestFinished(() => void (running = false));
  void (async () => {
    while (running) await clock.advance(1);
  })();
  return clock;
}

/** A simulated SNMP agent, closed with the test, and the keys that reach it. */
export async function snmpAgent(simulation: SnmpSimulation) {
  const socket = await serveSnmp(simulation);
  let open = true;
  const close = () =>
    open ? new Promise<void>((done) => socket.close(done)).then(() => void (open = false)) : undefined;
  onTestFinished(close);
  return { keys: { host: "127.0.0.1", port: socket.address().port, timeout: "20s" }, socket, close };
}

/** One poll of a meter section, loaded and built as the daemon would. */
export async function pollThrough(meter: object, links = {}) {
  const config = testConfig({ links, transmitters: { a: { channel: 27, mask: "simple", meters: { meter } } } });
  const equipment = new Equipment(config, systemClock);
  onTestFinished(() => equipment.close());
  return (await equipment.meter(config.transmitters.a.meters.meter)).read();
}
