// Many transmitters behind Modbus TCP gateways, polled each second and scraped.
import { setTimeout as sleep } from "node:timers/promises";
import { serveModbus } from "../../../dist/lib/src/simulator/modbus.js";
import { atMost, sum } from "../support/figures.js";
import { cpuSeconds, everyPeriod, freePort, get, memoryOf, withRig } from "../support/processes.js";

export const REGISTERS = 20;
const UNITS_A_GATEWAY = 20;
const SCRAPE_MS = 5000;
const MOST_WAITS = 120;
const WARM_UP_S = 20;
/** History is written every two minutes, so this holds one write. */
const MEASURED_S = 120;

const range = (length) => Array.from({ length }, (_, i) => i);
const NAMES = range(REGISTERS).map((i) => ["forward_power", "reflected_power", "temperature"][i] ?? `point_${i}`);
const USUAL = range(REGISTERS).map((i) => [5000, 10, 420][i] ?? 1000 + i);

/** Healthy values, which change at each poll. */
export const registers = () => ({ input: USUAL.map((value) => value + Math.floor(8 * Math.random())) });

export const transmitterOn = (link, unit, every = "1s") => ({
  channel: 27,
  mask: "stringent",
  licensedPower: "500 W",
  meters: {
    amplifier: {
      ...{ driver: "modbus", link, unit, every },
      points: Object.fromEntries(NAMES.map((name, input) => [name, { input, scale: 0.1 }])),
    },
  },
  limits: { vswr: { warnAbove: 1.3, criticalAbove: 1.5 }, temperature: { warnAbove: 60, criticalAbove: 75 } },
});

async function startMaskwatch(rig, gateways) {
  const units = gateways.flatMap((_, g) =>
    range(UNITS_A_GATEWAY).map((u) => [`t${g}-${u}`, transmitterOn(`g${g}`, u + 1)]),
  );
  const links = Object.fromEntries(gateways.map((tcp, g) => [`g${g}`, { tcp }]));
  return rig.maskwatch({ links, transmitters: Object.fromEntries(units) });
}

async function startCollectd(rig, gateways) {
  const port = await freePort();
  const block = (tag, name, lines) => [`<${tag} ${name}>`, ...lines, `</${tag}>`];
  const data = NAMES.flatMap((name, i) =>
    block("Data", `"${name}"`, [
      ...[`RegisterBase ${i}`, "RegisterType Uint16", "RegisterCmd ReadInput"],
      ...["Type gauge", `Instance "${name}"`, "Scale 0.1"],
    ]),
  );
  const collect = NAMES.map((name) => `Collect "${name}"`);
  const slaves = range(UNITS_A_GATEWAY).flatMap((u) => block("Slave", u + 1, [`Instance "t${u}"`, ...collect]));
  const hosts = gateways.flatMap((address, g) =>
    block("Host", `"g${g}"`, ['Address "127.0.0.1"', `Port "${address.split(":")[1]}"`, "Interval 1", ...slaves]),
  );
  const config = [
    ...['Hostname "bench"', "FQDNLookup false", `BaseDir "${rig.dir}"`, "Interval 1"],
    // Otherwise a late round on a busy machine drops its series, and adding them again costs more than polling.
    "Timeout 60",
    ...["LoadPlugin modbus", "LoadPlugin write_prometheus"],
    ...block("Plugin", "modbus", [...data, ...hosts]),
    ...block("Plugin", "write_prometheus", ['Host "127.0.0.1"', `Port "${port}"`]),
  ];
  const path = rig.file("collectd.conf", `${config.join("\n")}\n`);
  return { pid: await rig.startServer("collectd", ["-f", "-C", path], port), url: `http://127.0.0.1:${port}` };
}

function measure(start, transmitters, seconds = MEASURED_S) {
  return withRig(async (rig) => {
    let served = 0;
    let map = registers();
    const device = (_, { start, size }) => {
      served += size;
      return start ? map : (map = registers());
    };
    const serve = (socket) => serveModbus(socket, { framing: "tcp", device });
    const gateways = await Promise.all(range(transmitters / UNITS_A_GATEWAY).map(() => rig.serve(serve)));
    const launchedMs = performance.now();
    const { pid, url, status } = await start(rig, gateways);
    const startS = (performance.now() - launchedMs) / 1000;
    let metrics;
    const scrape = async () => (metrics = await get(`${url}/metrics`));
    const exported = () => metrics?.match(/point_19/g)?.length;
    // Each new series costs collectd a sort, which is not its steady cost.
    for (let turn = 0; turn < MOST_WAITS && exported() !== transmitters; turn++) await sleep(1000).then(scrape);
    await everyPeriod(SCRAPE_MS, Math.min(WARM_UP_S, seconds), scrape);

    const before = { cpuS: cpuSeconds(pid), served, ms: performance.now() };
    await everyPeriod(SCRAPE_MS, seconds, scrape);
    const [cpuS, readings] = [cpuSeconds(pid) - before.cpuS, served - before.served];
    const tookS = (performance.now() - before.ms) / 1000;
    const { peakMb } = memoryOf(pid);
    if (exported() !== transmitters)
      throw new Error(`Only ${exported()} of ${transmitters} transmitters were exported.`);
    const devices = (await status?.())?.transmitters.flatMap(({ devices }) => devices) ?? [];
    const missed = sum(devices.flatMap(({ missedPolls, errors }) => [missedPolls, ...Object.values(errors)]));
    const microsEach = (1e6 * cpuS) / readings;
    const text =
      `${((100 * cpuS) / tookS).toFixed(1)} % of a core, ${(readings / tookS).toFixed(0)} readings a second, ` +
      `${microsEach.toFixed(1)} µs a reading, ${peakMb.toFixed(0)} MB at most, started in ${startS.toFixed(1)} s`;
    return { microsEach, peakMb, missed, text };
  });
}

let measured;
/** Both rows need it. */
const at200 = (seconds) => (measured ??= measure(startMaskwatch, 200, seconds));

export async function polling({ seconds }) {
  const ours = await at200(seconds);
  const peer = await measure(startCollectd, 200, seconds);
  return {
    figures: { maskwatch: ours.text, collectd: peer.text },
    targets: [
      // By the reading, so that a peer that falls behind does not look cheap.
      atMost("CPU over collectd's", ours.microsEach / peer.microsEach, 0.2),
      atMost("missed or failed polls", ours.missed, 0),
      atMost("peak MB", ours.peakMb, 125),
    ],
  };
}

export async function scale({ seconds }) {
  const few = await at200(seconds);
  const many = await measure(startMaskwatch, 2000, seconds);
  return {
    figures: { "at 2,000": `${many.text}, ${many.missed} missed or failed polls`, "at 200": few.text },
    targets: [
      atMost("cost of a reading over that at 200", many.microsEach / few.microsEach, 1.3),
      atMost("missed or failed polls", many.missed, 0),
      atMost("peak MB", many.peakMb, 450),
    ],
  };
}
