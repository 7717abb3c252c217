import type { Duplex } from "node:stream";
import { describe, expect, test } from "vitest";
import type { Meter } from "../../../drivers/contract.js";
import { withCrc } from "../../../drivers/modbus/frames.js";
import { type Clock, pause, systemClock } from "../../../src/base/clock.js";
import { type ModbusRequest, type ModbusSimulation, serveModbus } from "../../../src/simulator/modbus.js";
import { modbusLink, testMeter, turningClock, valuesOf } from "../../support/meters.js";
import { tcpServer, testLink } from "../../support/net.js";
import { serialPort } from "../../support/pty.js";

const TIMEOUT_MS = 100;
// Each register holds its own address, so a reply to another request shows.
const holding = Array.from({ length: 1000 }, (_, address) => address);
const points = { a: { holding: 100 }, b: { holding: 200 }, c: { holding: 300 } };
const RIGHT = { a: 100, b: 200, c: 300 };
const outcome = (meter: Meter) => meter.read().then(valuesOf, (error) => error.kind);

type Fault = (
  reply: Buffer,
  send: (bytes: Buffer, afterMs?: number) => void,
  request: ModbusRequest,
  stream: Duplex,
) => void;

/** Units that take 20 ms to answer, but for the replies, counted from 0, that `faults` takes over. */
async function bus(
  framing: "rtu" | "tcp",
  faults: Record<number, Fault>,
  device: ModbusSimulation["device"] = () => ({ holding }),
) {
  const clock = turningClock();
  let count = 0;
  const send: ModbusSimulation["send"] = (reply, request, stream) => {
    const write = (bytes: Buffer, afterMs = 20) => clock.after(afterMs, () => stream.write(bytes));
    (faults[count++] ?? (() => write(reply)))(reply, write, request, stream);
  };
  const { link, requests } = await modbusLink({ framing, device, send }, { timeout: `${TIMEOUT_MS}ms` }, clock);
  const meter = (keys = {}) => testMeter("modbus", { framing, points, ...keys }, link, { clock });
  return { clock, link, requests, meter };
}

async function outcomes(framing: "rtu" | "tcp", faults: Record<number, Fault>) {
  const meter = await (await bus(framing, faults)).meter();
  const seen = [];
  for (let i = 0; i < 12; i++) seen.push(await outcome(meter));
  expect(seen.slice(1)).toEqual(Array(11).fill(RIGHT));
  return seen[0];
}

describe.each(["rtu", "tcp"] as const)("%s", (framing) => {
  test.each([1.1, 2, 3.5, 6])("a reply that takes %d timeouts costs one poll", async (timeouts) => {
    expect(await outcomes(framing, { 1: (reply, send) => send(reply, timeouts * TIMEOUT_MS) })).toBe("timeout");
  });

  test.each<[string, Fault]>([
    ["doubled in one piece", (reply, send) => send(Buffer.concat([reply, reply]))],
    ["doubled during the next request", (reply, send) => [20, 30].forEach((ms) => send(reply, ms))],
    ["sent byte by byte", (reply, send) => reply.forEach((byte, i) => send(Buffer.of(byte), 5 * i))],
    ["after seven stray bytes", (reply, send) => send(Buffer.concat([Buffer.of(1, 3, 2, 0, 1, 3, 255), reply]))],
  ])("a reply %s costs nothing", async (_, fault) => {
    expect(await outcomes(framing, { 0: fault })).toEqual(RIGHT);
  });

  test.each<[string, Fault, string]>([
    ["ignored", () => {}, "timeout"],
    ["answered without end", (_, send) => send(Buffer.alloc(200_000, 0x55)), "garbled"],
    ["hung up on", (_, __, ___, stream) => stream.destroy(), "connect"],
  ])("a first request that is %s costs one poll", async (_, fault, kind) => {
    expect(await outcomes(framing, { 0: fault })).toBe(kind);
  });

  test("units that are due together ask one at a time", async () => {
    const askedMs: number[] = [];
    const { meter, clock } = await bus(framing, {}, () => (askedMs.push(clock.monoMs()), { holding }));
    const meters = await Promise.all([1, 2, 3].map((unit) => meter({ unit })));
    expect(await Promise.all(meters.map(outcome))).toEqual([RIGHT, RIGHT, RIGHT]);
    expect(Math.min(...askedMs.slice(1).map((ms, i) => ms - askedMs[i]))).toBeGreaterThanOrEqual(20);
  });

  test("a dead unit backs off alone, says so at once, and is found when it returns", async () => {
    let dead = true;
    const silence = framing === "tcp" ? 11 : undefined;
    const { meter, clock, requests } = await bus(framing, {}, (unit) => (unit === 2 && dead ? silence : { holding }));
    const [live, lost] = [await meter({ unit: 1 }), await meter({ unit: 2 })];
    expect(await outcome(lost)).toBe("timeout");
    const waiting = outcome(lost);
    expect(await Promise.race([waiting, outcome(live)])).toEqual(RIGHT);
    await waiting;
    for (let i = 0; i < 100; i++) expect([await outcome(lost), await outcome(live)]).toEqual(["timeout", RIGHT]);
    expect(requests.filter(([unit]) => unit === 2).length).toBeLessThan(7);
    dead = false;
    await pause(clock, 8000 + TIMEOUT_MS);
    expect(await outcome(lost)).toEqual(RIGHT);
  });
});

describe("RTU", () => {
  const otherUnit = withCrc(Buffer.of(9, 3, 2, 0xee, 0xee));

  test.each<[string, Fault, unknown]>([
    ["follows another unit's", (reply, send) => send(Buffer.concat([otherUnit, reply])), RIGHT],
    ["is another unit's", (_, send) => send(otherUnit), "timeout"],
    ["has a bad CRC", (reply, send) => send(reply.fill(0xee, 3, 4)), "garbled"],
    ["has the wrong byte count", (_, send) => send(withCrc(Buffer.of(1, 3, 1, 0, 7))), "timeout"],
    ["is cut short", (reply, send) => send(reply.subarray(0, 5)), "timeout"],
  ])("a reply that %s", async (_, fault, expected) => {
    expect(await outcomes("rtu", { 0: fault })).toEqual(expected);
  });

  test("on a link that has doubled before, a double is not taken for a reply that was lost", async () => {
    const double: Fault = (reply, send) => [20, 30].forEach((ms) => send(reply, ms));
    expect(
      await outcomes("rtu", { 0: double, 1: (reply, send) => [30, 50].forEach((ms) => send(reply, ms)), 2: () => {} }),
    ).toBe("timeout");
  });

  test("blocks that hold the same values are read, and a double behind one is not", async () => {
    const map = { holding: { 100: 0, 200: 7, 300: 0 } };
    const { meter } = await bus("rtu", { 4: (reply, send) => [20, 50].forEach((ms) => send(reply, ms)) }, () => map);
    const same = await meter();
    const right = { a: 0, b: 7, c: 0 };
    expect([await outcome(same), await outcome(same), await outcome(same)]).toEqual([right, "timeout", right]);
  });

  test("an adapter's echo is skipped, even where it is a well-formed reply", async () => {
    const { path, device } = await serialPort();
    const send = (reply: Buffer, request: ModbusRequest) => device.write(Buffer.concat([request.bytes, reply]));
    serveModbus(device, { framing: "rtu", device: () => ({ coil: Array(1000).fill(1) }), send });
    // The request for 24 coils at 0x0300 reads as three bytes of coils.
    const coils = { first: { coil: 0x300 }, last: { coil: 0x317 } };
    const meter = await testMeter("modbus", { points: coils, maxGap: 30 }, testLink({ serial: path, timeout: "20s" }));
    expect(await outcome(meter)).toEqual({ first: 1, last: 1 });
  });

  test("a port that vanishes costs no CPU, and is read again when it returns", async () => {
    const plugIn = async (path?: string) => {
      const port = await serialPort(path);
      serveModbus(port.device, { framing: "rtu", device: () => ({ holding }) });
      return port;
    };
    const { path, unplug } = await plugIn();
    const meter = await testMeter("modbus", { points }, testLink({ serial: path, timeout: "200ms" }));
    await expect.poll(() => outcome(meter)).toEqual(RIGHT);
    await unplug();
    // Load can only lower this share, and a spinning reader takes it to nearly 1.
    const before = process.cpuUsage();
    await pause(systemClock, 300);
    const { user, system } = process.cpuUsage(before);
    expect((user + system) / 300e3).toBeLessThan(0.6);
    await expect.poll(() => meter.read().catch(String)).toMatch(/does not exist/);
    await plugIn(path);
    await expect.poll(() => outcome(meter)).toEqual(RIGHT);
  });
});

describe("gateways", () => {
  async function behind(serve: (socket: Duplex, clock: Clock) => void, keys: object) {
    const clock = turningClock();
    const server = await tcpServer((socket) => serve(socket, clock));
    const link = testLink({ tcp: server.address, timeout: `${TIMEOUT_MS}ms`, ...keys }, clock);
    return { clock, link, server, meter: await testMeter("modbus", { points }, link, { clock }) };
  }
  const answering = (socket: Duplex, ready: () => boolean) =>
    serveModbus(socket, { framing: "tcp", device: () => (ready() ? { holding } : undefined) });

  test("the right transaction id from the wrong unit is refused", async () => {
    expect(await outcomes("tcp", { 0: (reply, send) => send(reply.fill(0x0d, 6, 7)) })).toBe("garbled");
  });

  test("a reply held back for 256 requests is not taken for a later one", async () => {
    let held: Buffer;
    const faults: Record<number, Fault> = {
      0: (reply) => void (held = reply),
      256: (reply, send) => send(Buffer.concat([held.fill(0xee, 9), reply])),
    };
    const meter = await (await bus("tcp", faults)).meter();
    await outcome(meter);
    for (let i = 0; i < 90; i++) expect(await outcome(meter)).toEqual(RIGHT);
  });

  test.each([
    [{}, "timeout"],
    [{ settle: "1100ms" }, RIGHT],
  ])("one that ignores its first second, with %j", async (keys, expected) => {
    const { meter, link } = await behind((socket, clock) => {
      const readyMs = clock.monoMs() + 1000;
      answering(socket, () => clock.monoMs() > readyMs);
    }, keys);
    expect([await outcome(meter), await outcome(meter)]).toEqual([expected, expected]);
    expect(link.status().connections).toBe(1);
  });

  test.each([
    [{}, "timeout"],
    [{ pause: "60ms" }, RIGHT],
  ])("one that needs a rest between requests, with %j", async (keys, expected) => {
    const { meter } = await behind((socket, clock) => {
      let lastMs = -Infinity;
      answering(socket, () => -lastMs + (lastMs = clock.monoMs()) > 50);
    }, keys);
    expect(await outcome(meter)).toEqual(expected);
  });

  test("the wait to settle starts once the connection is made, however long that took", async () => {
    const connectionsAtWait: number[] = [];
    const after: Clock["after"] = (delayMs, action) => {
      if (delayMs === 7) connectionsAtWait.push(link.status().connections);
      return systemClock.after(delayMs, action);
    };
    const { link } = await modbusLink(
      { framing: "tcp", device: () => 2 },
      { settle: "7ms" },
      { ...systemClock, after },
    );
    await link.exclusive(async () => {});
    expect(connectionsAtWait).toEqual([1]);
  });

  test("a half-open socket is replaced, and let go", async () => {
    let connections = 0;
    const { meter, clock, server } = await behind((socket) => {
      const first = ++connections === 1;
      answering(socket, () => !first);
    }, {});
    while (clock.monoMs() < 10_000 && (await outcome(meter)) === "timeout") await pause(clock, 100);
    expect(await outcome(meter)).toEqual(RIGHT);
    expect([connections, server.sockets.size]).toEqual([2, 1]);
  });
});
