import type { Socket } from "node:net";
import { expect, test } from "vitest";
import { type Clock, pause, repeat } from "../../../src/base/clock.js";
import { serveAscii } from "../../../src/simulator/ascii.js";
import { meterProblems, testMeter, turningClock, valuesOf } from "../../support/meters.js";
import { tcpServer, testLink } from "../../support/net.js";
import { serialPort } from "../../support/pty.js";

const TWO_COMMANDS = { points: { forward_power: { command: "FWD?" }, reflected_power: { command: "REF?" } } };
const REPLIES: Record<string, string> = { "FWD?": "500 W\r\n", "REF?": "2.5\r\n" };
const EXPECTED = { forward_power: 500, reflected_power: 2.5 };

async function ascii(keys: object, serve: (socket: Socket, clock: Clock) => void) {
  const clock = turningClock();
  const { address } = await tcpServer((socket) => serve(socket, clock));
  return testMeter("ascii", keys, testLink({ tcp: address, timeout: "200ms" }, clock), { clock });
}

test("a command a point, on a serial port that echoes", async () => {
  const { path, device } = await serialPort();
  serveAscii(device, (command) => REPLIES[command], true);
  const meter = await testMeter("ascii", TWO_COMMANDS, testLink({ serial: path, timeout: "20s" }));
  expect(valuesOf(await meter.read())).toEqual(EXPECTED);
});

test("patterns pick values from one reply of several lines, and one that is absent is unknown", async () => {
  const points = {
    forward_power: { pattern: "FWD=(\\S+)", scale: 0.1 },
    temperature: { pattern: "T=(.*)" },
    muted: { pattern: "RF (\\w+)", states: { ON: 0, OFF: 1 } },
    fan: { pattern: "FAN=(\\d+)" },
  };
  const reply = "FWD=4987 T=113 \xb0F\r\nRF ON\r\n> ";
  const meter = await ascii({ command: "STATUS", points }, (socket) => serveAscii(socket, () => reply));
  const readings = await meter.read();
  expect(valuesOf(readings)).toEqual({ forward_power: 498.7, temperature: 45, muted: 0, fan: null });
  expect(readings[3].text).toBe('The pattern is not in the reply, "RF ON".');
});

test("a reply with no line ending ends in silence, however it is split", async () => {
  const keys = {
    command: "P",
    ending: "none",
    endsAfter: "50ms",
    points: { forward_power: { pattern: ";([\\d.]+)" } },
  };
  const meter = await ascii(keys, (socket, clock) =>
    socket.on("data", () => {
      socket.write(";14");
      clock.after(20, () => socket.write("57.00,49.3"));
    }),
  );
  expect(valuesOf(await meter.read())).toEqual({ forward_power: 1457 });
});

test("a meter that talks unasked is never read from the middle of a line", async () => {
  const meter = await ascii({ points: { forward_power: {} } }, (socket, clock) =>
    repeat(clock, 30, () => socket.write("34\r\n12")),
  );
  for (let i = 0; i < 3; i++) expect(valuesOf(await meter.read())).toEqual({ forward_power: 1234 });
});

test.each([1.1, 2, 5])("a reply %d timeouts late is not taken for the next command's", async (timeouts) => {
  let count = 0;
  const meter = await ascii(TWO_COMMANDS, (socket, clock) =>
    serveAscii(socket, (command) => {
      clock.after(++count === 2 ? timeouts * 200 : 100, () => socket.write(REPLIES[command]));
      return undefined;
    }),
  );
  await expect(meter.read()).rejects.toMatchObject({ kind: "timeout" });
  for (let i = 0; i < 5; i++) expect(valuesOf(await meter.read())).toEqual(EXPECTED);
});

test.each([5, 150])("a banner %i ms after each connection is not taken for a reply", async (afterMs) => {
  const clock = turningClock();
  const { address } = await tcpServer((socket) => {
    clock.after(afterMs, () => socket.write("\r\nser2net port 4001 device /dev/ttyS0 [9600 N81]\r\n2\r\n"));
    serveAscii(socket, (command) => void clock.after(160, () => socket.write(REPLIES[command])));
  });
  const link = testLink({ tcp: address, keepOpen: false }, clock);
  const meter = await testMeter("ascii", TWO_COMMANDS, link, { clock });
  for (let i = 0; i < 3; i++) {
    expect(valuesOf(await meter.read())).toEqual(EXPECTED);
    await pause(clock, 10);
  }
  expect(link.status().connections).toBe(3);
});

test("a meter that hangs up after each reply is asked each command on a new connection", async () => {
  const meter = await ascii(TWO_COMMANDS, (socket) =>
    serveAscii(socket, (command) => void socket.end(REPLIES[command])),
  );
  expect(valuesOf(await meter.read())).toEqual(EXPECTED);
});

test("a dead meter on a shared link is left alone after two misses", async () => {
  const clock = turningClock();
  const commands: string[] = [];
  const { address } = await tcpServer((socket) =>
    serveAscii(socket, (command) => (commands.push(command), REPLIES[command])),
  );
  const link = testLink({ tcp: address, timeout: "200ms" }, clock);
  const live = await testMeter("ascii", TWO_COMMANDS, link, { clock });
  const dead = await testMeter("ascii", { command: "GONE?", points: { x: {} } }, link, { clock });
  for (let i = 0; i < 10; i++) {
    await expect(dead.read()).rejects.toMatchObject({ kind: "timeout" });
    expect(valuesOf(await live.read())).toEqual(EXPECTED);
  }
  expect(commands.filter((command) => command === "GONE?")).toHaveLength(2);
});

test("doubled replies are not taken for the next command's", async () => {
  const meter = await ascii(TWO_COMMANDS, (socket, clock) =>
    serveAscii(socket, (command) => {
      for (const delayMs of [10, 15]) clock.after(delayMs, () => socket.write(REPLIES[command]));
      return undefined;
    }),
  );
  expect(valuesOf(await meter.read())).toEqual(EXPECTED);
});

test.each([
  ["an endless line", "9".repeat(100_000), /over 4096 bytes/],
  ["endless lines", "x\n".repeat(2000), /1000 lines/],
  ["another protocol", "?\r\n", /pattern is not in the reply, "\?"/],
])("%s rejects", async (_, reply, message) => {
  const keys = { command: "P", points: { x: { pattern: "P=(.*)" } } };
  await expect((await ascii(keys, (socket) => serveAscii(socket, () => reply))).read()).rejects.toThrow(message);
});

test.each([
  [{ x: { pattern: "(" } }, /regular expression with one group/],
  [{ x: { pattern: "\\d+" } }, /regular expression with one group/],
  [{ x: {}, y: { pattern: "(.)" } }, /points.x: Points that share a reply/],
])("the points %j are refused", (points, problem) => {
  expect(meterProblems("ascii", { command: "P", points }).join("\n")).toMatch(problem);
});
