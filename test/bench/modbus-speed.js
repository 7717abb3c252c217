// What polling costs: CPU for 200 meters over loopback, and time for 8 units on a pty that is paced like a 9600 baud line.
//   node test/bench/modbus-speed.js        (needs socat)
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ReadStream } from "node:tty";
import { systemClock as clock } from "../../dist/drivers/clock.js";
import { Link } from "../../dist/drivers/links/link.js";
import { linkOptions } from "../../dist/drivers/links/options.js";
import { modbus } from "../../dist/drivers/modbus/index.js";
import { onLoopback } from "../../dist/src/simulator/loopback.js";
import { serveModbus } from "../../dist/src/simulator/modbus.js";

const REGISTERS = 20;
const BYTE_MS = 10 / 9.6;
const GAP_BYTES = 3.5;
/** A request, the gap, and the reply. */
const EXCHANGE_MS = (8 + GAP_BYTES + 5 + 2 * REGISTERS) * BYTE_MS;
const input = Array.from({ length: REGISTERS }, (_, i) => i);
const device = () => ({ input });

async function devices(path) {
  const send = (reply, _, stream) => {
    // A timer is too coarse to stand in for a wire.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EXCHANGE_MS);
    stream.write(reply);
  };
  serveModbus(new ReadStream(openSync(path, "r+"), { writable: true }), { framing: "rtu", device, send });
  process.send((await onLoopback((socket) => serveModbus(socket, { framing: "tcp", device }))).address);
}

async function metersOn(keys, count) {
  const link = new Link("bench", linkOptions.parse(keys), clock);
  const points = Object.fromEntries(input.map((address) => [`r${address}`, { input: address, scale: 0.1 }]));
  const context = { clock, signal: new AbortController().signal, link: () => link };
  const create = (_, i) => modbus.create(modbus.options.parse({ unit: i + 1, points }), context);
  const meters = await Promise.all(Array.from({ length: count }, create));
  return { link, poll: () => Promise.all(meters.map((meter) => meter.read())) };
}

async function measure() {
  const dir = mkdtempSync(join(tmpdir(), "maskwatch-"));
  const ends = [join(dir, "master"), join(dir, "device")];
  const socat = spawn(
    "socat",
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  while (!ends.every(existsSync)) await sleep(10);
  const child = fork(process.argv[1], [ends[1]]);
  try {
    const [tcp] = await once(child, "message");
    const many = await metersOn({ tcp }, 200);
    const seconds = async (count) => {
      for (let i = 0; i < count; i++) await Promise.all([many.poll(), sleep(1000)]);
    };
    await seconds(5);
    const [before, fromMs] = [process.cpuUsage(), performance.now()];
    await seconds(20);
    const { user, system } = process.cpuUsage(before);
    const percent = (user + system) / 10 / (performance.now() - fromMs);
    console.log(`200 meters of ${REGISTERS} registers, each second: ${percent.toFixed(1)} % of a core`);
    await many.link.close();

    const line = await metersOn({ serial: ends[0], baud: 9600 }, 8);
    const roundsMs = [];
    for (let i = 0; i < 21; i++) {
      const startMs = performance.now();
      await line.poll();
      roundsMs.push(performance.now() - startMs);
    }
    const [medianMs, wireMs] = [roundsMs.sort((a, b) => a - b)[10], 8 * (EXCHANGE_MS + GAP_BYTES * BYTE_MS)];
    console.log(
      `8 units at 9600 baud: ${medianMs.toFixed(0)} ms a round, ${(medianMs / wireMs).toFixed(3)} times the wire's time`,
    );
    await line.link.close();
  } finally {
    child.kill();
    socat.kill();
    await once(socat, "exit");
    rmSync(dir, { recursive: true });
  }
}

await (process.argv[2] ? devices(process.argv[2]) : measure());
