/** The equipment behind config/demo.yaml: three modelled stations, their meters, two analyzers and a broker. */
import { Aedes } from "aedes";
import { systemClock } from "../base/clock.js";
import type { DemoControls } from "../web/api/contract.js";
import { FrontEnd } from "./front-end.js";
import { type Listener, onLoopback } from "./loopback.js";
import { floatWords, type ModbusMap, serveModbus } from "./modbus.js";
import { ScpiSimulator } from "./scpi.js";
import { FAULTS, Station } from "./station.js";
import { serveTuner } from "./transport-stream-server.js";
import type { StreamState } from "./transport-stream.js";

export interface DemoSite extends DemoControls {
  /** The variables that the demo's config reads. */
  env: Record<string, string>;
  close(): void;
}

interface Switch {
  name: string;
  label: string;
  set?: (on: boolean) => void;
}

/** The register map of the demo's amplifiers. */
export function registersOf(station: Station): ModbusMap {
  const { forwardW, reflectedW, temperatureC } = station.meters();
  const [high, low] = floatWords(reflectedW);
  return {
    input: { 0: Math.round(forwardW * 10), 2: Math.round(temperatureC * 10) },
    holding: { 10: low, 11: high },
    discrete: { 3: false },
  };
}

export async function startDemoSite(): Promise<DemoSite> {
  const main = new Station({ channel: 27, powerW: 500, seed: 1 });
  const others = [
    new Station({ channel: 19, powerW: 100, seed: 2 }),
    new Station({ channel: 33, powerW: 250, seed: 3 }),
  ];
  const own = new ScpiSimulator(new FrontEnd([main]), "keysight-x");
  const shared = new ScpiSimulator(new FrontEnd(others), "siglent-ssa");
  const broker = await Aedes.createBroker();
  const device = (unit: number): ModbusMap | undefined => {
    const station = [main, ...others][unit - 1];
    return station && registersOf(station);
  };
  const listeners: Listener[] = [];
  const listen = async (serve: Parameters<typeof onLoopback>[0]): Promise<string> => {
    const listener = await onLoopback(serve);
    listeners.push(listener);
    return listener.address;
  };

  const active = new Set<string>();
  const stream: StreamState = {
    tsid: 0x1235,
    shortName: "K27AB-D",
    lines: 480,
    get fault() {
      if (!main.settings.onAir) return "no-signal";
      return active.has("lost-programme") ? "lost-programme" : undefined;
    },
  };
  const tuner = await serveTuner(stream, main.centreHz, systemClock);

  const switches: Switch[] = [
    ...FAULTS.map(({ name, label }) => ({ name, label, set: (on: boolean) => main.set(name, on) })),
    { name: "cable-pulled", label: "Analyzer cable pulled", set: (on) => (own.mute = on) },
    { name: "lost-programme", label: "Lost programme" },
  ];
  return {
    env: {
      MODBUS: await listen((socket) => serveModbus(socket, { framing: "tcp", device })),
      OWN_ANALYZER: await listen((socket) => own.serve(socket)),
      SHARED_ANALYZER: await listen((socket) => shared.serve(socket)),
      TUNER: tuner.url,
      TUNER_STATUS: tuner.statusUrl,
      BROKER: `mqtt://${await listen((socket) => broker.handle(socket))}`,
    },
    faults: () => switches.map(({ name, label }) => ({ name, label, on: active.has(name) })),
    set(name, on) {
      switches.find((each) => each.name === name)?.set?.(on);
      if (on) active.add(name);
      else active.delete(name);
    },
    close() {
      for (const listener of listeners) listener.close();
      void tuner.close();
      broker.close();
    },
  };
}
