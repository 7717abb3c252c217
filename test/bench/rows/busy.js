// Polls and scrapes while the daemon makes a two-year report, and while it takes the largest upload.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { systemClock } from "../../../dist/lib/src/base/clock.js";
import { silentLog } from "../../../dist/lib/src/base/log.js";
import { serveModbus } from "../../../dist/lib/src/simulator/modbus.js";
import { openStore } from "../../../dist/lib/src/store/store.js";
import { MOST_UPLOAD_BYTES } from "../../../dist/lib/src/web/api/limits.js";
import { atMost, sum } from "../support/figures.js";
import { get, withRig } from "../support/processes.js";
import { plainCsv, rowsOf } from "../support/trace.js";
import { registers, transmitterOn } from "./polling.js";

const [HOUR_MS, DAYS] = [3_600_000, 730];
const IDS = ["a", "b", "c"];
const SERIES = { forward_power: "W", reflected_power: "W", vswr: "", temperature: "C", mask_margin: "dB" };
const BYTES_A_ROW = 18;
const dayOf = (wallMs) => new Date(wallMs).toISOString().slice(0, 10);

/** Each series once an hour, and an alarm that comes and goes every two. */
function fillStore(dataDir, fromMs) {
  const store = openStore({ dataDir, clock: systemClock, log: silentLog() });
  let raisedSeq;
  for (let hour = 0; hour < DAYS * 24; hour++) {
    const wallMs = fromMs + hour * HOUR_MS;
    for (const id of IDS) {
      for (const [name, unit] of Object.entries(SERIES)) store.record(id, name, unit, 1 + Math.random(), wallMs);
      for (const state of ["watched", "onAir", "passing"]) store.record(id, `time:${state}`, "ms", HOUR_MS, wallMs);
    }
    const [seq, type] = [store.journal.nextSeq(), hour % 2 ? "cleared" : "raised"];
    if (type === "raised") raisedSeq = seq;
    const subject = { site: "bench", transmitter: "a", alarm: "vswr", severity: "warning", message: "VSWR is high." };
    store.journal.commit({ event: { ...subject, seq, raisedSeq, type, time: new Date(wallMs).toISOString() } }, []);
    if (hour % 1000 === 0) store.flush();
  }
  store.close();
}

async function scrapedDuring(url, work) {
  const [startMs, tookMs] = [performance.now(), []];
  let isWorking = true;
  const done = work.finally(() => (isWorking = false));
  done.catch(() => {});
  while (isWorking) {
    const askedMs = performance.now();
    await get(`${url}/metrics`);
    tookMs.push(performance.now() - askedMs);
    await sleep(100);
  }
  await done;
  return `${((performance.now() - startMs) / 1000).toFixed(1)} s; slowest /metrics ${Math.max(...tookMs).toFixed(0)} ms`;
}

async function upload(url, body) {
  const reply = await fetch(`${url}/api/v1/check?mask=stringent&channel=27&rbw=10kHz`, { method: "POST", body });
  if (!reply.ok) throw new Error(await reply.text());
  await reply.arrayBuffer();
}

export const busy = () =>
  withRig(async (rig) => {
    const fromMs = Date.now() - DAYS * 24 * HOUR_MS;
    fillStore(join(rig.dir, "data"), fromMs);
    const csv = plainCsv(rowsOf(Math.floor((0.95 * MOST_UPLOAD_BYTES) / BYTES_A_ROW)));
    const tcp = await rig.serve((socket) => serveModbus(socket, { framing: "tcp", device: registers }));
    const transmitters = Object.fromEntries(IDS.map((id, i) => [id, transmitterOn("bus", i + 1)]));
    const { url, status } = await rig.maskwatch({ links: { bus: { tcp } }, transmitters });
    const figures = {
      report: await scrapedDuring(url, get(`${url}/api/v1/report?from=${dayOf(fromMs + 24 * HOUR_MS)}`)),
      upload: await scrapedDuring(url, upload(url, csv)),
    };
    // A late poll is counted when the next begins.
    await sleep(2000);
    const devices = (await status()).transmitters.flatMap(({ devices }) => devices);
    const missed = sum(devices.flatMap(({ missedPolls, errors }) => [missedPolls, ...Object.values(errors)]));
    return { figures, targets: [atMost("missed or failed polls", missed, 0)] };
  });
