// A simulated pocket analyzer behind a simulated switch, and the daemon's own drivers on them through loopback sockets.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../../../dist/lib/src/base/clock.js";
import { loadConfig } from "../../../dist/lib/src/daemon/config.js";
import { Equipment } from "../../../dist/lib/src/monitor/equipment.js";
import { FRONT_ENDS, FrontEnd } from "../../../dist/lib/src/simulator/front-end.js";
import { onLoopback } from "../../../dist/lib/src/simulator/loopback.js";
import { RfExplorerSimulator } from "../../../dist/lib/src/simulator/rf-explorer.js";
import { SwitchSimulator } from "../../../dist/lib/src/simulator/rf-switch.js";
import { TinySaSimulator } from "../../../dist/lib/src/simulator/tinysa.js";
import { switched } from "../../../dist/lib/src/simulator/two-samples.js";

const DRIVERS = {
  tinysa: (front, settings) =>
    new TinySaSimulator(front({ ...FRONT_ENDS["tinysa-ultra"], inputDbm: -20, ...settings })),
  "rf-explorer": (front, settings) =>
    new RfExplorerSimulator(front({ ...FRONT_ENDS["rf-explorer"], inputDbm: -30, ...settings }), "plus", 2),
};

/** `response` is the filter's file, for two samples. `work` gets the sweeper, and a count of the points that were read. */
export async function withPocket({ station, driver = "tinysa", mask = "stringent", response, front, keys }, work) {
  const box = new SwitchSimulator("sp4t", systemClock, 0);
  const read = { points: 0 };
  const counting = (settings) => {
    const frontEnd = new FrontEnd([switched(box, { 1: station.after, 2: station.before })], settings);
    const measure = frontEnd.measure.bind(frontEnd);
    frontEnd.measure = (frequencyHz, tuning) => ((read.points += frequencyHz.length), measure(frequencyHz, tuning));
    return frontEnd;
  };
  const analyzer = DRIVERS[driver](counting, front);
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
  const equipment = new Equipment(loadConfig(join(folder, "site.yaml")).config, systemClock);
  try {
    return await work({ sweeper: await equipment.sweeper("tx"), analyzer, read });
  } finally {
    await equipment.close();
    for (const listener of listeners) listener.close();
    rmSync(folder, { recursive: true });
  }
}
