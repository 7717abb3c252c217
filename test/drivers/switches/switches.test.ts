import { describe, expect, test } from "vitest";
import { SWITCHES } from "../../../drivers/switches.js";
import { systemClock } from "../../../src/base/clock.js";
import { Selector } from "../../../src/monitor/selector.js";
import { serveAscii } from "../../../src/simulator/ascii.js";
import { SwitchSimulator } from "../../../src/simulator/rf-switch.js";
import { linkTo } from "../../support/analyzers.js";

async function switchOn(simulator, name: string, options = {}, linkOptions = {}) {
  const link = await linkTo(simulator, "tcp", linkOptions);
  const driver = SWITCHES[name];
  return driver.create(driver.options.parse(options), { clock: systemClock, signal: undefined, link: () => link });
}

async function rig(kind = "sp4t", options = {}, linkOptions = {}) {
  const box = new SwitchSimulator(kind, systemClock, 0);
  const device = await switchOn(box, kind === "scpi" ? "scpi" : "mini-circuits", options, linkOptions);
  const ports = kind === "scpi" ? [101, 102] : [1, 2];
  const selector = new Selector("rf", device, { ports, settleMs: 0 }, systemClock);
  const record = { moves: 0, failing: new Map(), meddled: undefined };
  const sweep = (port, during = () => {}) =>
    selector.turn(() => selector.sweepOn(port, record, async () => (during(), box.port)));
  return { box, device, ports, record, sweep };
}

describe.each(["spdt", "sp4t", "old-sp4t", "sp6t", "scpi"])("%s", (kind) => {
  test("each sweep has its port, and the relay moves only when it must", async () => {
    const { box, ports, record, sweep } = await rig(kind);
    const wanted = [1, 1, 0, 0, 0, 1].map((i) => ports[i]);
    expect(await Promise.all(wanted.map((port) => sweep(port)))).toEqual(wanted);
    expect([box.moves, record.moves, record.meddled]).toEqual([3, 3, undefined]);
  });

  test("one that says yes and stays put gives no sweep, until it is freed", async () => {
    const { box, ports, record, sweep } = await rig(kind);
    box.stuck = true;
    await expect(sweep(ports[1])).rejects.toThrow(/Switch rf is stuck: told to go to port \d+, it is on/);
    box.stuck = false;
    expect([await sweep(ports[1]), record.failing.size, record.moves]).toEqual([ports[1], 0, 1]);
  });

  test("a sweep during which it was moved is thrown away", async () => {
    const { box, ports, sweep } = await rig(kind);
    await expect(sweep(ports[0], () => box.move(ports[1]))).rejects.toThrow(/was moved .* during a sweep/);
    expect(await sweep(ports[0])).toBe(ports[0]);
  });

  test("one that was moved between sweeps is put back, and that is noted", async () => {
    const { box, ports, record, sweep } = await rig(kind);
    await sweep(ports[0]);
    box.move(ports[1]);
    expect(await sweep(ports[0])).toBe(ports[0]);
    expect(record.meddled.error.message).toMatch(/between sweeps/);
  });

  test("one without its supply says so", async () => {
    const { box, ports, sweep } = await rig(kind);
    box.powered = false;
    await expect(sweep(ports[1])).rejects.toThrow(kind === "scpi" ? /Hardware error/ : /24 V/);
  });
});

test("a silent switch is lost", async () => {
  const { box, sweep } = await rig("sp4t", {}, { timeout: "50ms" });
  box.mute = true;
  await expect(sweep(1)).rejects.toMatchObject({ fault: "lost", kind: "timeout" });
});

test("old firmware's other switch is left where it is", async () => {
  const { box, sweep } = await rig("old-sp4t", { switch: "SP4TA" });
  box.otherBits = 0x40;
  expect([await sweep(2), box.otherBits]).toEqual([2, 0x40]);
});

test("a box of another kind is never told to move", async () => {
  const { box, sweep } = await rig("spdt", { switch: "SP4TA" });
  await expect(sweep(2)).rejects.toThrow(/RC-2SPDT-A18" has no SP4T. Give "switch: SPDTA"/);
  expect(box.moves).toBe(0);
});

test.each([
  [{}, /wants a password/],
  [{ password: "wrong" }, /refused the password/],
  [{ password: "Right" }, /^2$/],
])("a box with a password, given %j", async (options, outcome) => {
  const { box, sweep } = await rig("sp4t", options);
  box.password = "Right";
  expect(await sweep(2).then(String, String)).toMatch(outcome);
});

test("telnet's negotiation, an echo and a prompt are not the reply", async () => {
  const serve = (socket) => {
    socket.write(Buffer.from([0xff, 0xfb, 0x01, 0xff, 0xfd, 0x03, 0x0a]));
    serveAscii(socket, (command) => `\r\n> ${command === "MN?" ? "MN=RC-1SP6T-A12" : 5}\r\n> `, true);
  };
  expect(await (await switchOn({ serve }, "mini-circuits")).connected([])).toEqual([5]);
});

test("plain SCPI relays, with no *OPC? or error queue, have the old path opened", async () => {
  const closed = new Set(["1"]);
  const serve = (socket) =>
    serveAscii(socket, (command) => {
      const [, verb, port] = /^ROUT:(\S+) \(@(\d)\)$/.exec(command) ?? [];
      if (verb === "CLOS") closed.add(port);
      if (verb === "OPEN") closed.delete(port);
      return verb === "CLOS?" ? `${Number(closed.has(port))}\n` : undefined;
    });
  const relays = await switchOn({ serve }, "scpi", {}, { timeout: "300ms" });
  await relays.select(2, [1]);
  expect(await relays.connected([1, 2])).toEqual([2]);
});
