// The store's size, writes and speed, on simulated readings and a simulated clock. After `npm run build`:
//   node test/bench/store.js size|writes|load [FOLDER]
// `writes` needs Linux, and a FOLDER on a real disk.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { silentLog } from "../../dist/lib/src/base/log.js";
import { Random } from "../../dist/lib/src/simulator/random.js";
import { judge } from "../../dist/lib/src/spectrum/judge.js";
import { storeSchema } from "../../dist/lib/src/store/config.js";
import { openStore } from "../../dist/lib/src/store/store.js";

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const [mode, parent = tmpdir()] = process.argv.slice(2);
const dataDir = mkdtempSync(join(parent, "maskwatch-bench-"));
const random = new Random();
const timers = new Set();
const turnsMs = [];
let nowMs = Date.UTC(2026, 0, 1);

const clock = {
  monoMs: () => nowMs,
  wallMs: () => nowMs,
  after(delayMs, action) {
    const timer = { atMs: nowMs + delayMs, action };
    timers.add(timer);
    return () => timers.delete(timer);
  },
};
const store = openStore({ dataDir, clock, log: silentLog() });

function timed(work) {
  const began = performance.now();
  work();
  return performance.now() - began;
}

/** Runs the timers that are due, and those that they set for the next second. */
function advance(byMs) {
  const endMs = (nowMs += byMs);
  for (const timer of timers) {
    if (timer.atMs >= endMs + 1000) continue;
    timers.delete(timer);
    const tookMs = timed(timer.action);
    if (mode === "load") turnsMs.push(tookMs);
  }
}

// Sixteen noisy series and three counts of time: twelve readings and all that the recorder adds.
const names = (count, prefix) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
function poll(transmitters, readings) {
  for (const id of transmitters) {
    for (const name of readings) store.record(id, name, "W", random.between(490, 510), nowMs);
    for (const name of ["time:watched", "time:onAir", "time:passing"]) store.record(id, name, "ms", 1000, nowMs);
  }
}

const frequencyHz = Float64Array.from({ length: 1001 }, (_, i) => 541.5e6 + i * 19e3);
function sweep() {
  const levelDb = frequencyHz.map((hz) => (Math.abs(hz - 551e6) < 2.7e6 ? -30 : -100) + random.normal());
  const trace = { frequencyHz, levelDb, unit: "dBm", rbwHz: 30e3, detector: "rms" };
  return { timeMs: nowMs, trace, assessment: judge(trace, { channel: 27, mask: "stringent" }) };
}

function event() {
  const subject = { site: "ridge", transmitter: "tx0", alarm: "vswr", severity: "warning", message: "x".repeat(200) };
  const made = { seq: store.journal.nextSeq(), time: new Date(nowMs).toISOString(), type: "raised", ...subject };
  const destinations = ["mqtt", "notify/ops"];
  const tookMs = timed(() => store.journal.commit({ event: made, record: made }, destinations));
  for (const destination of destinations) store.outbox.done(destination, [made.seq]);
  return { seq: made.seq, tookMs };
}

/** Three transmitters, with 100 events and two mask alarms a day. */
function site(days, everyMs) {
  const [transmitters, readings] = [names(3, "tx"), names(16, "reading")];
  for (let ms = 0; ms < days * DAY_MS; ms += everyMs) {
    poll(transmitters, readings);
    const due = (periodMs) => Math.floor((ms + everyMs) / periodMs) > Math.floor(ms / periodMs);
    if (due(DAY_MS / 98)) event();
    if (due(DAY_MS / 2)) {
      const values = () => Object.fromEntries(readings.slice(4).map((name) => [name, random.between(490, 510)]));
      const polls = () => Array.from({ length: 60 }, () => ({ timeMs: nowMs, values: values() }));
      const kept = { seq: event().seq, transmitter: "tx0", sweep: sweep(), lastGood: sweep(), settings: {} };
      for (const after of [[], polls()])
        store.saveEvidence({ ...kept, readings: { units: {}, before: polls(), after } });
    }
    advance(everyMs);
  }
}

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;
const spread = (all) => {
  const at = (share) => all.toSorted((a, b) => a - b)[Math.floor(share * (all.length - 1))].toFixed(2);
  return `median ${at(0.5)} ms, 99% ${at(0.99)} ms, longest ${at(1)} ms`;
};

const MODES = {
  size() {
    // Three days are run, one of them past `keepSeconds`, and each table is scaled to what the defaults keep.
    const days = 3;
    site(days, 10_000);
    store.flush();
    const db = new Sqlite(join(dataDir, "maskwatch.db"), { readonly: true });
    const value = (sql) => db.prepare(sql).pluck().get();
    const bytesOf = (prefix) => value(`SELECT sum(pgsize) FROM dbstat WHERE name LIKE '${prefix}%'`);
    const rowBytes = bytesOf("history") / value("SELECT count(*) FROM history");
    const { keep, keepMinutes, keepSeconds } = storeSchema.parse({});
    const buckets = keepSeconds / 10_000 + keepMinutes / MINUTE_MS + keep / (15 * MINUTE_MS) + keep / (60 * MINUTE_MS);
    const history = buckets * value("SELECT count(*) FROM series") * rowBytes;
    const [events, evidence] = ["events", "evidence"].map((table) => (bytesOf(table) * keep) / (days * DAY_MS));
    db.close();
    console.log(`History ${megabytes(history)}, events ${megabytes(events)}, evidence ${megabytes(evidence)}`);
    console.log(`Two years: ${megabytes(history + events + evidence)}, at ${rowBytes.toFixed(1)} bytes a bucket`);
  },
  writes() {
    const counter = (name) =>
      Number(new RegExp(`^${name}: (\\d+)`, "m").exec(readFileSync("/proc/self/io", "utf8"))[1]);
    const counters = () => ["wchar", "write_bytes"].map(counter);
    // A faster poll fills the same buckets, and so writes no more.
    site(2.1, 10_000);
    const before = counters();
    site(1, 10_000);
    const [written, dirtied] = counters().map((bytes, i) => megabytes(bytes - before[i]));
    console.log(`In a day, with pruning under way: ${written} written, ${dirtied} of page cache dirtied`);
  },
  load() {
    const [transmitters, readings, commitsMs] = [names(200, "tx"), names(20, "reading"), []];
    const before = process.cpuUsage();
    for (let second = 0; second < 1800; second++) {
      poll(transmitters, readings);
      if (second % 5 === 0) commitsMs.push(event().tookMs);
      advance(1000);
    }
    const { user, system } = process.cpuUsage(before);
    console.log(`200 transmitters, 20 readings a second each: ${((user + system) / 1800e4).toFixed(2)}% of a core`);
    console.log(`A slice of history: ${spread(turnsMs.filter((ms) => ms > 0.5))}`);
    console.log(`An event's commit: ${spread(commitsMs)}`);
  },
};

try {
  if (!Object.hasOwn(MODES, mode)) throw new Error("Give size, writes or load.");
  MODES[mode]();
  if (store.health().problem) throw new Error(store.health().problem);
} finally {
  store.close();
  rmSync(dataDir, { recursive: true });
}
