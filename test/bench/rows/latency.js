// From an analyzer's failing trace to the event at a subscriber. Both ends are in this process, on one clock.
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { FrontEnd } from "../../../dist/lib/src/simulator/front-end.js";
import { ScpiSimulator } from "../../../dist/lib/src/simulator/scpi.js";
import { Station } from "../../../dist/lib/src/simulator/station.js";
import { atMost, median, quantile } from "../support/figures.js";
import { peerPath, withRig } from "../support/processes.js";

const WARM_UP_ALARMS = 20;
/** Only a trace is this long. */
const TRACE_BYTES = 1000;
const PERIOD_MS = 100;

export const latency = ({ seconds = 120 }) =>
  withRig(async (rig) => {
    const url = await rig.mosquitto();
    const subscriber = await connectAsync(url);
    rig.defer(() => subscriber.endAsync(true));
    subscriber.stream.setNoDelay();
    await subscriber.subscribeAsync(["maskwatch/bench/events", "bare/events"], { qos: 1 });
    const heard = new EventEmitter();
    subscriber.on("message", (_, payload) => {
      const atMs = performance.now();
      const { alarm, type } = JSON.parse(payload);
      heard.emit(alarm ? `${alarm} ${type}` : "bare", atMs);
    });
    const next = async (name) => (await once(heard, name, { signal: AbortSignal.timeout(20_000) }))[0];

    const station = new Station({ channel: 27, powerW: 500 });
    const analyzer = new ScpiSimulator(new FrontEnd([station]), "keysight-x");
    analyzer.sweepTimeMs = 0;
    let tracesMs = [];
    let traceBytes;
    const tcp = await rig.serve((socket) => {
      const write = socket.write.bind(socket);
      socket.write = (text, encoding) => {
        if (text.length > TRACE_BYTES) {
          tracesMs.push(performance.now());
          traceBytes = text.length;
        }
        return write(text, encoding);
      };
      analyzer.serve(socket);
    });
    const k27ab = {
      ...{ channel: 27, mask: "stringent", alarms: { raiseAfter: "0s", clearAfter: "0s" } },
      analyzer: { driver: "scpi", link: "bench", every: `${PERIOD_MS}ms`, average: 1 },
    };
    await rig.maskwatch({ mqtt: { url }, links: { bench: { tcp } }, transmitters: { k27ab } });

    let bare;
    const address = await rig.serve((socket) => (bare = socket));
    const args = [peerPath("insert-and-publish.js"), address, url, join(rig.dir, "bare.db")];
    await rig.start(process.execPath, args, () => bare);

    const [fromLast, fromFirst, peer] = [[], [], []];
    // In turns, so that both meet the same disk and the same noise.
    for (const endMs = performance.now() + seconds * 1000; performance.now() < endMs;) {
      tracesMs = [];
      station.set("spur", true);
      const raisedMs = await next("mask_violation raised");
      fromLast.push(raisedMs - tracesMs.findLast((ms) => ms < raisedMs));
      fromFirst.push(raisedMs - tracesMs[0]);
      station.set("spur", false);
      await next("mask_violation cleared");

      await sleep(PERIOD_MS / 4);
      const sentMs = performance.now();
      bare.write(`${"0".repeat(traceBytes - 1)}\n`);
      peer.push((await next("bare")) - sentMs);
    }
    for (const times of [fromLast, fromFirst, peer]) times.splice(0, WARM_UP_ALARMS);
    const text = (times) => `median ${median(times).toFixed(2)} ms, p99 ${quantile(times, 0.99).toFixed(2)} ms`;
    return {
      figures: {
        maskwatch: `${text(fromLast)}, of ${fromLast.length} alarms`,
        "with the confirming sweep": text(fromFirst),
        "bare insert and publish": text(peer),
      },
      targets: [atMost("p99 over the bare one's", quantile(fromLast, 0.99) / quantile(peer, 0.99), 2.5)],
    };
  });
