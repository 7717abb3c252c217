// Starting programs, reading their cost from /proc, and cleaning up after them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { packagePath } from "../../../dist/lib/src/base/package.js";
import { onLoopback } from "../../../dist/lib/src/simulator/loopback.js";

export const CLI = packagePath("dist/src/cli.js");
export const peerPath = (name) => fileURLToPath(new URL(`../peers/${name}`, import.meta.url));

/** Linux reports CPU time in these, whatever the kernel's own tick. */
const TICKS_A_SECOND = 100;
const START_LIMIT_MS = 120_000;
const children = new Set();
const scratch = mkdtempSync(join(tmpdir(), "maskwatch-bench-"));
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

export const cpuSeconds = (pid) => {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / TICKS_A_SECOND;
};

/** Resident memory now and at its peak, in MB of 2^20 bytes. */
export function memoryOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  const mb = (key) => Number(new RegExp(`${key}:\\s+(\\d+)`).exec(status)[1]) / 1024;
  return { nowMb: mb("VmRSS"), peakMb: mb("VmHWM") };
}

export async function freePort() {
  const listener = await onLoopback(() => {});
  listener.close();
  return Number(listener.address.split(":")[1]);
}

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(!!socket.destroy())).on("error", () => resolve(false));
  });

/** A scratch folder, and whatever was started for one measurement. */
class Rig {
  dir = mkdtempSync(join(scratch, "rig-"));
  cleanups = [];

  defer(cleanup) {
    this.cleanups.unshift(cleanup);
  }

  file(name, content) {
    writeFileSync(join(this.dir, name), content);
    return join(this.dir, name);
  }

  /** Gives the address. */
  async serve(serve) {
    const listener = await onLoopback(serve);
    this.defer(() => listener.close());
    return listener.address;
  }

  /** Starts a program, and waits until `isReady`, which is given the end of its output. */
  async start(command, args, isReady) {
    const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => (output = (output + text).slice(-4000)));
    await once(child, "spawn");
    children.add(child);
    const closed = once(child, "close").then(() => children.delete(child));
    this.defer(() => (child.kill(), closed));
    const lastMs = performance.now() + START_LIMIT_MS;
    while (!(await isReady(output))) {
      if (!children.has(child) || performance.now() > lastMs) throw new Error(`${command} did not start: ${output}`);
      await sleep(20);
    }
    return child.pid;
  }

  startServer(command, args, port) {
    return this.start(command, args, () => isListening(port));
  }

  /** `maskwatch run`, on a config that is given as data. BENCH_NODE_FLAGS may ask for a profile. */
  async maskwatch(config) {
    const port = await freePort();
    const whole = { site: { id: "bench" }, ...config, dataDir: join(this.dir, "data"), http: { port } };
    const flags = process.env.BENCH_NODE_FLAGS?.split(" ") ?? [];
    const args = [...flags, CLI, "run", "--config", this.file("site.yaml", JSON.stringify(whole))];
    const pid = await this.startServer(process.execPath, args, port);
    const url = `http://127.0.0.1:${port}`;
    return { pid, url, status: async () => JSON.parse(await get(`${url}/api/v1/status`)) };
  }

  /** Gives the broker's URL. */
  async mosquitto() {
    const port = await freePort();
    const config = `listener ${port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n`;
    await this.startServer("mosquitto", ["-c", this.file("mosquitto.conf", config)], port);
    return `mqtt://127.0.0.1:${port}`;
  }
}

export async function withRig(work) {
  const rig = new Rig();
  try {
    return await work(rig);
  } finally {
    for (const cleanup of rig.cleanups) await cleanup();
  }
}

/** Like Prometheus and a browser, it accepts gzip. */
export async function get(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
  if (!response.ok) throw new Error(`${url} gave ${response.status}`);
  return response.text();
}

/** Calls `action` at the end of each period, with the period's number from 1. */
export async function everyPeriod(periodMs, forSeconds, action) {
  const startMs = performance.now();
  for (let turn = 1; turn * periodMs <= forSeconds * 1000; turn++) {
    await sleep(Math.max(0, startMs + turn * periodMs - performance.now()));
    await action(turn);
  }
}
