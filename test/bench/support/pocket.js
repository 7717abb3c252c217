// A simulated pocket analyzer behind a simulated switch, and the daemon's own drivers on them through loopback sockets.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../../../dist/lib/src/base/clock.js";
import { loadConfig } from "../../../dist/lib/src/daemon/config.js";
import { Equipment } from "../../../dist/lib/src/monitor/equipment.js";
import { maskLimitDb } from "../../../dist/lib/src/rules/masks.js";
import { FRONT_ENDS, FrontEnd } from "../../../dist/lib/src/simulator/front-end.js";
import { onLoopback } from "../../../dist/lib/src/simulator/loopback.js";
import { RfExplorerSimulator } from "../../../dist/lib/src/simulator/rf-explorer.js";
import { SwitchSimulator } from "../../../dist/lib/src/simulator/rf-switch.js";
import { TinySaSimulator } from "../../../dist/lib/src/simulator/tinysa.js";
import { switched, TwoSampleStation } from "../../../dist/lib/src/simulator/two-samples.js";

const DRIVERS = {
  tinysa: (front) => new TinySaSimulator(front({ ...FRONT_ENDS["tinysa-ultra"], inputDbm: -20 })),
  "rf-explorer": (front) => new RfExplorerSimulator(front({ ...FRONT_ENDS["rf-explorer"], inputDbm: -30 }), "plus", 2),
};

/** Each sweep asks the model for the same frequencies again, which would be most of a run's time. */
function remembered({ powerW, emission }) {
  const [emitted, known] = [emission(), new Map()];
  const density = (hz) => known.get(hz) ?? known.set(hz, emitted.density(hz)).get(hz);
  return { powerW, emission: () => ({ ...emitted, density }) };
}

function counting(driver, read) {
  const create = (...args) => {
    const { sweep } = driver.create(...args);
    const count = (trace) => ((read.points += trace.frequencyHz.length * trace.sweeps), trace);
    return { sweep: (request) => sweep(request).then(count) };
  };
  return { ...driver, create };
}

/** A station behind the six-pole filter whose first bands have this margin. */
export function withMargin(marginDb, mask) {
  const station = new TwoSampleStation({ channel: 27, powerW: 500, shoulderDb: 45 });
  const foundDb = station.attenuationDb(station.amplifier.centreHz + 3.25e6) - maskLimitDb(mask, 0.25);
  station.amplifier.adjust({ shoulderDb: 45 + marginDb - foundDb });
  return station;
}

/** `response` is the filter's file, for two samples. `work` gets the sweeper, and a count of the points that were read. */
export async function withPocket({ station, driver = "tinysa", mask = "stringent", response, front, keys }, work) {
  const box = new SwitchSimulator("sp4t", systemClock, 0);
  const read = { points: 0 };
  const samples = switched(box, { 1: remembered(station.after), 2: remembered(station.before) });
  const analyzer = DRIVERS[driver]((settings) => new FrontEnd([samples], { ...settings, ...front }));
  const listeners = await Promise.all([analyzer, box].map((each) => onLoopback((socket) => each.serve(socket))));
  const folder = mkdtempSync(join(tmpdir(), "maskwatch-bench-"));
  if (response) writeFileSync(join(folder, "filter.s2p"), response);
  const beforeFilter = response && { port: 2, response: "filter.s2p" };
  const config = {
    site: { id: "bench" },
    links: Object.fromEntries(["usb", "sw"].map((name, i) => [name, { tcp: listeners[i].address, timeout: "30s" }])),
    switches: { rf: { driver: "mini-circuits", link: "sw", settle: "0s" } },
    transmitters: {
      tx: {
        channel: station.amplifier.channel,
        mask,
        analyzer: { driver, link: "usb", switch: "rf", port: 1, beforeFilter, ...keys },
      },
    },
  };
  writeFileSync(join(folder, "site.yaml"), JSON.stringify(config));
  const loaded = loadConfig(join(folder, "site.yaml")).config;
  const wired = loaded.transmitters.tx.analyzer;
  wired.driver = counting(wired.driver, read);
  const equipment = new Equipment(loaded, systemClock);
  try {
    return await work({ sweeper: await equipment.sweeper("tx"), analyzer, read });
  } finally {
    await equipment.close();
    for (const listener of listeners) listener.close();
    rmSync(folder, { recursive: true });
  }
}
