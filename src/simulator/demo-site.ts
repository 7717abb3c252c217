/** The equipment behind config/demo.yaml: three modelled stations, their meters and analyzers, an SDR, an RF switch and a broker. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Aedes } from "aedes";
import { systemClock } from "../base/clock.js";
import type { DemoControls } from "../web/api/contract.js";
import { FRONT_ENDS, FrontEnd } from "./front-end.js";
import { type Listener, onLoopback } from "./loopback.js";
import { floatWords, type ModbusMap, serveModbus } from "./modbus.js";
import { SwitchSimulator } from "./rf-switch.js";
import { ScpiSimulator } from "./scpi.js";
import { Sdr } from "./sdr.js";
import { FAULTS, Station } from "./station.js";
import { TinySaSimulator } from "./tinysa.js";
import { serveTuner } from "./transport-stream-server.js";
import type { StreamState } from "./transport-stream.js";
import { SIX_POLES, switched, touchstoneOf, TwoSampleStation } from "./two-samples.js";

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
  const translator = new TwoSampleStation({ channel: 19, powerW: 100, seed: 2, shoulderDb: 50 });
  const third = new Station({ channel: 33, powerW: 250, seed: 3 });
  const rfSwitch = new SwitchSimulator("sp4t");
  const samples = switched(rfSwitch, { 1: translator.after, 2: translator.before });
  const pocket = new TinySaSimulator(new FrontEnd([samples], { ...FRONT_ENDS["tinysa-ultra"], inputDbm: -20 }));
  const folder = mkdtempSync(join(tmpdir(), "maskwatch-demo-"));
  const filterFile = join(folder, "k19cd-filter.s2p");
  writeFileSync(filterFile, touchstoneOf(SIX_POLES, translator.amplifier.centreHz));
  const own = new ScpiSimulator(new FrontEnd([main]), "keysight-x");
  const rack = new ScpiSimulator(new FrontEnd([third]), "siglent-ssa");
  const sdr = new Sdr(main, folder, systemClock);
  const broker = await Aedes.createBroker();
  const device = (unit: number): ModbusMap | undefined => {
    const station = [main, translator.amplifier, third][unit - 1];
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
    { name: "noisy-exciter", label: "Noisy exciter", set: (on) => (sdr.noisyExciter = on) },
    {
      name: "filter-detuned",
      label: "K19CD's filter detuned",
      set: (on) => (translator.filter = { ...SIX_POLES, shiftHz: on ? 250e3 : 0 }),
    },
  ];
  return {
    env: {
      MODBUS: await listen((socket) => serveModbus(socket, { framing: "tcp", device })),
      OWN_ANALYZER: await listen((socket) => own.serve(socket)),
      RACK_ANALYZER: await listen((socket) => rack.serve(socket)),
      POCKET_ANALYZER: await listen((socket) => pocket.serve(socket)),
      RF_SWITCH: await listen((socket) => rfSwitch.serve(socket)),
      FILTER_RESPONSE: filterFile,
      CAPTURES: folder,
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
      sdr.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
