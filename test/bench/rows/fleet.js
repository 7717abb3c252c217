// 500 simulated sites, each on its own connection to Mosquitto, watched by the built `maskwatch fleet`.
// An alarm is timed from its publishing to the status that holds it, on the stream that the page reads.
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { applyDelta } from "../../../dist/lib/src/web/api/delta.js";
import { atMost, median, quantile } from "../support/figures.js";
import { CLI, cpuSeconds, everyPeriod, freePort, get, memoryOf, withRig } from "../support/processes.js";

const SITES = 500;
/** Each transmitter's state is published once a second, and the sites take turns in this many groups. */
const GROUPS = 50;
const WARM_UP_S = 5;
/** An alarm not shown by then is lost, and not merely late. */
const GIVE_UP_S = 30;
const RETAINED = { qos: 1, retain: true };

async function serve(rig, args, port) {
  const pid = await rig.startServer(process.execPath, args, port);
  const url = `http://127.0.0.1:${port}`;
  return { pid, url, status: async () => JSON.parse(await get(`${url}/api/v1/status`)) };
}

/** The demo's three transmitters, so that payloads have a real site's size and shape. */
const realStates = () =>
  withRig(async (rig) => {
    const port = await freePort();
    const demo = await serve(rig, [CLI, "demo", "--no-tour", "--port", String(port)], port);
    for (let tries = 0; tries < 300; tries++, await sleep(200)) {
      const { transmitters } = await demo.status();
      if (transmitters.every(({ verdict }) => verdict)) return transmitters;
    }
    throw new Error("The demo gave no verdict.");
  });

async function simulatedSite(rig, url, id, states) {
  const root = `maskwatch/${id}`;
  const will = { topic: `${root}/status`, payload: "offline", ...RETAINED };
  const client = await connectAsync(url, { clientId: id, will, reconnectPeriod: 0 });
  rig.defer(() => client.endAsync(true));
  client.stream.setNoDelay();
  client.publish(`${root}/status`, "online", RETAINED);
  const heads = states.map((state) => JSON.stringify({ ...state, site: id, time: undefined, alarms: undefined }));
  const alarms = [];
  return {
    publishStates() {
      states.forEach((state, i) => {
        const rest = JSON.stringify({ time: new Date(), alarms: i ? [] : alarms });
        client.publish(`${root}/${state.id}/state`, `${heads[i].slice(0, -1)},${rest.slice(1)}`, RETAINED);
      });
    },
    raise(alarm) {
      const about = { site: id, transmitter: states[0].id, alarm, severity: "critical", message: `${id}: ${alarm}` };
      alarms.push({ ...about, active: true, state: "unacknowledged", raisedAt: new Date() });
      client.publish(`${root}/events`, JSON.stringify({ ...about, type: "raised" }), { qos: 1 });
      client.publish(`${root}/${about.transmitter}/alarms/${alarm}`, JSON.stringify(alarms.at(-1)), RETAINED);
    },
  };
}

/** When each alarm was first shown, by "site alarm". */
async function watchStream(rig, url) {
  const shownMs = new Map();
  const reading = new AbortController();
  rig.defer(() => reading.abort());
  const { body } = await fetch(`${url}/api/v1/stream?deltas=true`, { signal: reading.signal });
  let [name, status] = [];
  const lines = createInterface(Readable.fromWeb(body)).on("error", () => {});
  lines.on("line", (line) => {
    if (line.startsWith("event: ")) name = line.slice(7);
    if (!line.startsWith("data: ") || (name !== "status" && name !== "delta")) return;
    const data = JSON.parse(line.slice(6));
    status = name === "delta" ? applyDelta(status, data) : data;
    for (const { site, alarm } of [status, ...status.transmitters].flatMap(({ alarms }) => alarms)) {
      if (!shownMs.has(`${site} ${alarm}`)) shownMs.set(`${site} ${alarm}`, performance.now());
    }
  });
  return shownMs;
}

export const fleet = ({ seconds = 60 }) =>
  withRig(async (rig) => {
    const [states, broker, port] = [await realStates(), await rig.mosquitto(), await freePort()];
    const config = { mqtt: { url: broker }, http: { port }, dataDir: join(rig.dir, "data") };
    const flags = process.env.BENCH_NODE_FLAGS?.split(" ") ?? [];
    const args = [...flags, CLI, "fleet", "--config", rig.file("fleet.yaml", JSON.stringify(config))];
    const { pid, url, status } = await serve(rig, args, port);
    const sites = [];
    for (let i = 0; i < SITES; i++) sites.push(await simulatedSite(rig, broker, `site${i}`, states));
    const shownMs = await watchStream(rig, url);

    const raisedMs = new Map();
    const raise = (i, alarm) => (raisedMs.set(`site${i} ${alarm}`, performance.now()), sites[i].raise(alarm));
    const publishFor = (forSeconds, action) =>
      everyPeriod(1000 / GROUPS, forSeconds, (turn) => {
        for (let i = turn % GROUPS; i < SITES; i += GROUPS) sites[i].publishStates();
        action?.(turn / GROUPS / forSeconds);
      });
    await publishFor(WARM_UP_S);
    const [startMs, startCpu] = [performance.now(), cpuSeconds(pid)];
    await publishFor(seconds, (share) => {
      while (raisedMs.size < Math.round(share * SITES)) raise(raisedMs.size, "vswr");
    });
    const cpuShare = (cpuSeconds(pid) - startCpu) / ((performance.now() - startMs) / 1000);
    sites.forEach((_, i) => raise(i, "off_air"));
    for (let waited = 0; waited < GIVE_UP_S && shownMs.size < raisedMs.size; waited++) await publishFor(1);

    const delays = (alarm) =>
      [...raisedMs].flatMap(([key, ms]) => (key.endsWith(alarm) && shownMs.has(key) ? shownMs.get(key) - ms : []));
    const [inTurn, atOnce] = [delays("vswr"), delays("off_air")];
    const text = (times) =>
      `median ${median(times)?.toFixed(0)} ms, p99 ${quantile(times, 0.99)?.toFixed(0)} ms, of ${times.length} alarms`;
    const online = (await status()).sites.filter(({ contact }) => contact === "online").length;
    const sizeKb = JSON.stringify(states).length / states.length / 1000;
    return {
      figures: {
        load: `${SITES} sites, ${SITES * states.length} states a second of ${sizeKb.toFixed(1)} kB`,
        "one site after another": text(inTurn),
        "every site at once": text(atOnce),
        "the fleet's process": `${(100 * cpuShare).toFixed(0)} % of a core, ${memoryOf(pid).peakMb.toFixed(0)} MB at most`,
      },
      targets: [
        atMost("the slowest alarm, in ms", quantile([...inTurn, ...atOnce], 1) ?? NaN, 1000),
        atMost("alarms never shown", raisedMs.size - inTurn.length - atOnce.length, 0),
        atMost("sites not in contact", SITES - online, 0),
      ],
    };
  });
