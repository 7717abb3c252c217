// The demo's site, polled ten times as fast, with faults coming and going and a dashboard's requests.
import { readFileSync } from "node:fs";
import { Writable } from "node:stream";
import { packagePath } from "../../../dist/lib/src/base/package.js";
import { readDocument } from "../../../dist/lib/src/config/document.js";
import { startDemoSite } from "../../../dist/lib/src/simulator/demo-site.js";
import { atMost, median, sum } from "../support/figures.js";
import { cpuSeconds, everyPeriod, get, memoryOf, peerPath, withRig } from "../support/processes.js";

const SPEED_UP = 10;
const FAULT_S = 10;
/** Between the second quarter of the run and the last. */
const FLAT_MB = 3;

function configOf(site) {
  const env = { ...site.env, DATA_DIR: ".", HTTP_PORT: "0" };
  const { data } = readDocument(readFileSync(packagePath("config/demo.yaml")), env);
  const config = JSON.parse(JSON.stringify({ ...data, log: {} }));
  for (const { meters, analyzer } of Object.values(config.transmitters)) {
    // The tuner is left alone, since it listens in real time.
    for (const device of [meters.amplifier, analyzer]) {
      Object.assign(device, { every: `${(1000 * parseFloat(device.every)) / SPEED_UP}ms`, staleAfter: "10s" });
    }
  }
  return config;
}

/** Loads the page and follows the stream. Gives a count of the stream's bytes. */
async function openDashboard(rig, url) {
  const page = await (await fetch(`${url}/`)).text();
  for (const [, asset] of page.matchAll(/(?:src|href)="([^":]+\.(?:js|css))"/g)) await get(new URL(asset, url));
  const { body } = await fetch(`${url}/api/v1/stream?deltas=true&sweeps=*`);
  const seen = { bytes: 0 };
  const closing = new AbortController();
  rig.defer(() => closing.abort());
  const sink = new Writable({ write: (chunk, _, done) => done(void (seen.bytes += chunk.length)) });
  body.pipeTo(Writable.toWeb(sink), { signal: closing.signal }).catch(() => (seen.ended = true));
  return seen;
}

const librariesMb = () =>
  withRig(async (rig) => {
    const pid = await rig.start(process.execPath, [peerPath("libraries.js")], (output) => output.includes("loaded"));
    return memoryOf(pid).peakMb;
  });

export const memory = ({ seconds = 600 }) =>
  withRig(async (rig) => {
    const peerMb = await librariesMb();
    const site = await startDemoSite();
    rig.defer(() => site.close());
    const { pid, url, status } = await rig.maskwatch(configOf(site));
    const stream = await openDashboard(rig, url);
    const paths = ["waterfall", "history?series=forward_power,vswr,temperature"].map(
      (end) => `transmitters/k27ab/${end}`,
    );
    const faults = site.faults();
    const samplesMb = [];
    const startCpuS = cpuSeconds(pid);
    await everyPeriod(1000, seconds, async (second) => {
      samplesMb.push(memoryOf(pid).nowMb);
      if (second % 5 === 0) await get(`${url}/metrics`);
      if (second % FAULT_S) return;
      const turn = second / FAULT_S - 1;
      site.set(faults[(turn >> 1) % faults.length].name, turn % 2 === 0);
      for (const path of ["events", ...paths]) await get(`${url}/api/v1/${path}`);
    });
    if (stream.ended || !stream.bytes) throw new Error("The dashboard's stream did not last.");
    const { peakMb } = memoryOf(pid);
    const busyPercent = (100 * (cpuSeconds(pid) - startCpuS)) / seconds;
    const polls = sum((await status()).transmitters.flatMap(({ devices }) => devices.map(({ polls }) => polls)));
    const quarters = [0, 1, 2, 3].map((k) => median(samplesMb.slice((k * seconds) / 4, ((k + 1) * seconds) / 4)));
    return {
      figures: {
        maskwatch: `${quarters.map((mb) => mb.toFixed(1)).join(", ")} MB in each quarter`,
        work: `${polls} polls and sweeps, in ${busyPercent.toFixed(1)} % of a core`,
        "the libraries alone": `${peerMb.toFixed(0)} MB`,
      },
      targets: [atMost("peak MB", peakMb, 100), atMost("growth in MB", quarters[3] - quarters[1], FLAT_MB)],
    };
  });
