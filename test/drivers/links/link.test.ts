import type { Duplex } from "node:stream";
import { expect, test } from "vitest";
import type { Link } from "../../../drivers/links/link.js";
import type { Parser } from "../../../drivers/links/wire.js";
import { systemClock } from "../../../src/base/clock.js";
import { ManualClock } from "../../support/clock.js";
import { freePort, tcpServer, testLink } from "../../support/net.js";
import { serialPort } from "../../support/pty.js";

const line: Parser<string> = (bytes) => {
  const end = bytes.indexOf("\n");
  return end < 0 ? undefined : { value: bytes.toString("latin1", 0, end), usedBytes: end + 1 };
};
const ask = (link: Link, text: string) =>
  link.exclusive((wire) => {
    wire.write(`${text}\n`);
    return wire.read(line);
  });
const echo = (device: Duplex) => device.on("data", (bytes) => device.write(bytes));

test("jobs take turns on one connection, in the order asked", async () => {
  const heard: string[] = [];
  const server = await tcpServer((socket) => echo(socket).on("data", (bytes) => heard.push(String(bytes))));
  const link = testLink({ tcp: server.address }, new ManualClock());
  expect(await Promise.all(["a", "b", "c"].map((text) => ask(link, text)))).toEqual(["a", "b", "c"]);
  expect(heard).toEqual(["a\n", "b\n", "c\n"]);
  expect(link.status()).toMatchObject({ connected: true, connections: 1 });
});

test("a refused connection is retried after a backoff that stops growing at 5 s", async () => {
  const clock = new ManualClock();
  const port = await freePort();
  const link = testLink({ tcp: `127.0.0.1:${port}` }, clock);
  for (let i = 0; i < 8; i++) {
    await clock.advance(5000);
    await expect(ask(link, "a")).rejects.toThrow(/refused the connection/);
  }
  await tcpServer(echo, port);
  await expect(ask(link, "a")).rejects.toThrow(/refused/);
  await clock.advance(5000);
  expect(await ask(link, "a")).toBe("a");
});

test("a half-open socket is replaced after three silent requests", async () => {
  const clock = new ManualClock();
  let [connections, heard] = [0, 0];
  const server = await tcpServer((socket) => (++connections === 1 ? socket.on("data", () => heard++) : echo(socket)));
  const link = testLink({ tcp: server.address, timeout: "200ms" }, clock);
  for (let i = 1; i <= 3; i++) {
    const outcome = ask(link, "a").catch((error) => error);
    await expect.poll(() => heard).toBe(i);
    await clock.advance(200);
    expect(await outcome).toMatchObject({ kind: "timeout" });
  }
  expect(await ask(link, "b")).toBe("b");
});

test("an endless reply is cut off", async () => {
  const server = await tcpServer((socket) => socket.write(Buffer.alloc(1 << 20, "x")));
  await expect(ask(testLink({ tcp: server.address }, new ManualClock()), "a")).rejects.toMatchObject({
    kind: "garbled",
  });
});

test("closing fails the request in flight and those waiting", async () => {
  let heard = false;
  const server = await tcpServer((socket) => socket.on("data", () => (heard = true)));
  const link = testLink({ tcp: server.address }, new ManualClock());
  const outcomes = Promise.all(["a", "b"].map((text) => ask(link, text).catch((error) => error.kind)));
  await expect.poll(() => heard).toBe(true);
  await link.close();
  expect(await outcomes).toEqual(["closed", "closed"]);
});

test("keepOpen: false lets go of the gateway between polls", async () => {
  const server = await tcpServer(echo);
  const link = testLink({ tcp: server.address, keepOpen: false }, new ManualClock());
  await ask(link, "a");
  await expect.poll(() => server.sockets.size).toBe(0);
  expect(await ask(link, "b")).toBe("b");
});

test("a serial port that vanishes is named, and is picked up again when it returns", async () => {
  const clock = new ManualClock();
  const first = await serialPort();
  echo(first.device);
  const link = testLink({ serial: first.path }, clock);
  expect(await ask(link, "a")).toBe("a");
  await first.unplug();
  await expect.poll(() => link.status().connected).toBe(false);
  await expect(ask(link, "b")).rejects.toThrow(/does not exist/);
  echo((await serialPort(first.path)).device);
  await clock.advance(250);
  expect(await ask(link, "c")).toBe("c");
});

test("a serial port that another program holds is reported as in use", async () => {
  const { path, device } = await serialPort();
  echo(device);
  await ask(testLink({ serial: path }, new ManualClock()), "a");
  await expect(ask(testLink({ serial: path }, new ManualClock()), "a")).rejects.toThrow(/in use by another program/);
});

test("a serial port that opens after its deadline is let go before it is opened again", async () => {
  const { path, device } = await serialPort();
  echo(device);
  let [nowMs, deadlines] = [0, 0];
  // The first deadline is for an earlier port to be let go, and the second is the open's.
  const after = (delayMs, action) => {
    if (++deadlines !== 2) return systemClock.after(delayMs, action);
    queueMicrotask(action);
    return () => {};
  };
  const link = testLink({ serial: path, timeout: "20s" }, { ...systemClock, monoMs: () => (nowMs += 1000), after });
  await expect(ask(link, "a")).rejects.toThrow(/did not connect/);
  expect(await ask(link, "b")).toBe("b");
});
