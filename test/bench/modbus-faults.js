// Polls simulated Modbus units over loopback while their wires misbehave, and checks every value that is published.
//   node --expose-gc test/bench/modbus-faults.js [--requests 100000] [--seed 1] [--late-by 5]
import { once } from "node:events";
import { createServer } from "node:net";
import { parseArgs } from "node:util";
import { DeviceError } from "../../dist/lib/drivers/contract.js";
import { Link } from "../../dist/lib/drivers/links/link.js";
import { linkOptions } from "../../dist/lib/drivers/links/options.js";
import { QUARANTINE_TIMEOUTS } from "../../dist/lib/drivers/links/wire.js";
import { asTcp, withCrc } from "../../dist/lib/drivers/modbus/frames.js";
import { modbus } from "../../dist/lib/drivers/modbus/index.js";
import { pause } from "../../dist/lib/src/base/clock.js";
import { serveModbus } from "../../dist/lib/src/simulator/modbus.js";

const option = (value) => ({ type: "string", default: String(value) });
const flags = parseArgs({ options: { requests: option(100_000), seed: option(1), "late-by": option(5) } }).values;
const REQUESTS = Number(flags.requests);
const TIMEOUT_MS = 40;
const PERIOD_MS = 10;
const FAULT_RATE = 0.1;
const DEAD_UNIT = 8;
const HOLE = 41;
// Same-shaped requests, whose replies nothing but timing tells apart. Two of them always hold the same value.
const STEADY = [20, 30];
// One value, written with another power of ten at each request.
const SCALED = 50;
const ADDRESSES = [0, 10, ...STEADY, 40, HOLE, 42, 43];

let state = Number(flags.seed);
const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
const upTo = (count) => Math.floor(random() * count);

// A millisecond is one turn of the event loop, so the outcome does not depend on the machine's speed or load.
let nowMs = 0;
const timers = new Set();
const clock = {
  monoMs: () => nowMs,
  wallMs: () => nowMs,
  after(delayMs, action) {
    const timer = { atMs: nowMs + delayMs, action };
    timers.add(timer);
    return () => timers.delete(timer);
  },
};
let turning = setImmediate(function turn() {
  nowMs++;
  for (const timer of timers) if (timer.atMs <= nowMs && timers.delete(timer)) timer.action();
  turning = setImmediate(turn);
});

const totals = { requests: 0, polls: 0, values: 0, wrong: 0, faults: {} };

/** Each takes a sound reply and sends it badly. */
function faultsOf(framing, { send, reframe, hangUp, mislabel }) {
  const lateMs = () => TIMEOUT_MS * (1 + random() * Number(flags["late-by"]));
  const noise = (length) => Buffer.from(Array.from({ length }, () => upTo(256)));
  const exception = (reply, code) => reframe(reply, (frame) => Buffer.from([frame[0], frame[1] | 0x80, code]));
  const both = {
    late: (reply) => send(reply, lateMs()),
    lost: () => {},
    doubled: (reply) => [send(reply, 1), send(reply, 1 + upTo(5))],
    lateAndDoubled: (reply) => [send(reply, lateMs()), send(reply, lateMs())],
    otherUnit: (reply) => send(reframe(reply, (frame) => frame.fill(99, 0, 1).fill(0xee, 3))),
    wrongCount: (reply) => send(reframe(reply, (frame) => frame.fill(frame[1] & 0x80 ? frame[2] : 1, 2, 3))),
    noise: (reply) => send(Buffer.concat([noise(1 + upTo(12)), reply])),
    oversized: () => send(Buffer.alloc(70_000, 0x55)),
    busy: (reply) => send(exception(reply, 6)),
    hangUp: (reply) => hangUp(reply.subarray(0, upTo(reply.length))),
    hangUpAfter: hangUp,
  };
  // This run is to show that a wrong value would be caught, so the other faults must not crowd the late ones out.
  if (Number(flags["late-by"]) > QUARANTINE_TIMEOUTS) return { late: both.late, lateAndDoubled: both.lateAndDoubled };
  const split = (reply) => {
    const cut = 1 + upTo(reply.length - 1);
    send([reply.subarray(0, cut), reply.subarray(cut)]);
  };
  if (framing === "tcp") {
    return {
      ...both,
      split,
      gatewayLate: (reply) => [send(exception(reply, 11)), mislabel(reply, lateMs())],
      strayCounted: (reply) => send(reframe(reply, (frame) => Buffer.concat([frame, noise(1 + upTo(2))]))),
      strayUncounted: (reply) => send(Buffer.concat([reply, noise(1)])),
      longException: (reply) => send(exception(reply, 6).fill(4, 5, 6)),
    };
  }
  return {
    ...both,
    split,
    echo: (reply, request) => send(Buffer.concat([request.bytes, reply])),
    truncated: (reply) => send(reply.subarray(0, 1 + upTo(reply.length - 1))),
    flippedBit(reply) {
      reply[upTo(reply.length)] ^= 1 << upTo(8);
      send(reply);
    },
  };
}

/** With no `checkTransactionId`, a gateway that always answers with transaction 0. */
async function simulatedBus(framing, checkTransactionId = true) {
  /** By unit: the values served since its present poll began. */
  const served = new Map();
  let socket;
  let waitingId;
  let freeAtMs = 0;
  const body = (reply) => Buffer.from(framing === "tcp" ? reply.subarray(6) : reply.subarray(0, -2));
  // One sender at a time, as on a real line. What is late goes to whoever is connected then, as a serial server does.
  const send = (bytes, delayMs = 1 + upTo(3)) =>
    clock.after(delayMs, () => {
      for (const piece of [bytes].flat()) {
        freeAtMs = Math.max(freeAtMs + 1, nowMs);
        clock.after(freeAtMs - nowMs, () => socket.write(piece));
      }
    });
  const faults = Object.entries(
    faultsOf(framing, {
      send,
      reframe(reply, change) {
        const frame = withCrc(change(body(reply)));
        return framing === "tcp" ? asTcp(frame, reply.readUInt16BE(0)) : frame;
      },
      hangUp: (bytes) => socket.end(bytes),
      mislabel: (reply, delayMs) => clock.after(delayMs, () => send(asTcp(withCrc(body(reply)), waitingId), 0)),
    }),
  );
  const simulation = {
    framing,
    device(unit, { start, size, bytes }) {
      totals.requests++;
      waitingId = checkTransactionId ? bytes.readUInt16BE(0) : 0;
      if (unit === DEAD_UNIT) return framing === "tcp" ? 11 : undefined;
      const holding = {};
      for (let address = start; address < start + size; address++) {
        if (address !== HOLE) holding[address] = STEADY.includes(address) ? 0 : upTo(0x10000);
        served.get(unit).add(`r${address}=${holding[address] ?? null}`);
      }
      const power = -upTo(3);
      Object.assign(holding, { [SCALED]: (100 + unit) * 10 ** -power, [SCALED + 2]: power });
      served.get(unit).add(`scaled=${100 + unit}`);
      return { holding };
    },
    send(reply, request) {
      if (!checkTransactionId) reply.writeUInt16BE(0);
      if (random() >= FAULT_RATE) return send(reply);
      const [name, fault] = faults[upTo(faults.length)];
      totals.faults[name] = (totals.faults[name] ?? 0) + 1;
      fault(reply, request);
    },
  };
  const server = createServer({ noDelay: true }, (accepted) => serveModbus((socket = accepted), simulation));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const keys = { tcp: `127.0.0.1:${server.address().port}`, timeout: `${TIMEOUT_MS}ms` };
  return { framing, checkTransactionId, served, server, link: new Link(framing, linkOptions.parse(keys), clock) };
}

async function pollUntil(requests, { served }, unit, meter) {
  while (totals.requests < requests) {
    served.set(unit, new Set());
    try {
      const readings = await meter.read();
      totals.polls++;
      for (const { name, value } of readings) {
        totals.values++;
        if (!served.get(unit).has(`${name}=${value}`)) totals.wrong++;
      }
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
    }
    await pause(clock, PERIOD_MS);
  }
}

function memoryBytes() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const handles = () => process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout/.test(kind)).length;

const buses = [await simulatedBus("rtu"), await simulatedBus("tcp"), await simulatedBus("tcp", false)];
const points = Object.fromEntries(ADDRESSES.map((holding) => [`r${holding}`, { holding }]));
points.scaled = { holding: SCALED, scaleFrom: { holding: SCALED + 2 } };
const pollers = [];
for (const bus of buses) {
  for (let unit = 1; unit <= DEAD_UNIT; unit++) {
    const options = modbus.options.parse({
      unit,
      framing: bus.framing,
      checkTransactionId: bus.checkTransactionId,
      points,
    });
    const context = { clock, signal: new AbortController().signal, link: () => bus.link };
    pollers.push([bus, unit, await modbus.create(options, context)]);
  }
}
const run = (requests) => Promise.all(pollers.map((poller) => pollUntil(requests, ...poller)));

await run(REQUESTS / 4);
const warmBytes = memoryBytes();
await run(REQUESTS);
const memoryGrowthKb = Math.round((memoryBytes() - warmBytes) / 1024);
const connections = buses.reduce((sum, { link }) => sum + link.status().connections, 0);
for (const { link, server } of buses) {
  await link.close();
  server.close();
}
await pause(clock, 20 * TIMEOUT_MS);
clearImmediate(turning);

const left = { handles: handles(), timers: timers.size };
console.log(JSON.stringify({ ...totals, connections, memoryGrowthKb, left }, null, 2));
process.exit(totals.wrong || left.handles || left.timers || memoryGrowthKb > 1024 ? 1 : 0);
