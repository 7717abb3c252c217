import { describe, expect, test } from "vitest";
import { meterProblems, modbusLink, testMeter, turningClock, valuesOf } from "../../support/meters.js";

const holding = { 100: 100, 200: 200, 300: 200 };
const points = { a: { holding: 100 }, hole: { holding: 101 }, b: { holding: 200 }, c: { holding: 300 } };
const RIGHT = { a: 100, hole: null, b: 200, c: 200 };

async function bench(simulation, keys = {}, clock = turningClock()) {
  const device = { framing: keys.framing ?? "tcp", device: () => ({ holding }), ...simulation };
  const { link, requests } = await modbusLink(device, { timeout: "500ms" }, clock);
  const meter = await testMeter("modbus", { points, ...keys }, link, { clock });
  const poll = () => meter.read().then(valuesOf, (error) => error.kind);
  return { meter, requests, poll, polls: async () => [await poll(), await poll(), await poll()] };
}

const sending = (change) => ({ send: (reply, _, stream) => stream.write(change(reply)) });
const longer = (reply, by) => reply.fill(reply[5] + by, 5, 6);
const padded = (reply, count) => Buffer.concat([reply, Buffer.alloc(count, 0xee)]);
const hangingUp = { send: (reply, _, stream) => stream.end(reply) };
const withoutId = (reply) => reply.fill(0, 0, 2);

test.each([
  ["a stray byte that the length counts", sending((reply) => padded(longer(reply, 1), 1))],
  ["a CRC left on", sending((reply) => padded(longer(reply, 2), 2))],
  ["a stray byte that the length leaves out", sending((reply) => padded(reply, 1))],
  ["exceptions of length 4, in 3 bytes", sending((reply) => longer(reply, reply[7] >> 7))],
  ["a hang-up after each reply", hangingUp],
])("a device with %s reads with no setting", async (_, simulation) => {
  expect(await (await bench(simulation)).polls()).toEqual([RIGHT, RIGHT, RIGHT]);
});

test.each([{ framing: "rtu" }, { checkTransactionId: false }])(
  "with %j, hang-ups cost one poll at most",
  async (keys) => {
    expect((await (await bench(hangingUp, keys)).polls()).slice(1)).toEqual([RIGHT, RIGHT]);
  },
);

test("a reply shorter than its length is not published", async () => {
  expect(await (await bench(sending((reply) => longer(reply, 1)))).poll()).toBe("timeout");
});

test.each([50, 400])("a device that is busy for %i ms after each request is given its rest", async (restMs) => {
  const clock = turningClock();
  let lastMs = -Infinity;
  const device = () => (-lastMs + (lastMs = clock.monoMs()) < restMs ? 6 : { holding });
  expect(await (await bench({ device }, {}, clock)).polls()).toEqual([RIGHT, RIGHT, RIGHT]);
});

test("one that stays busy is then asked once a poll", async () => {
  const { poll, requests } = await bench({ device: () => 6 });
  expect(await poll()).toBe("busy");
  requests.length = 0;
  expect([await poll(), requests.length]).toEqual(["busy", 1]);
});

describe("a gateway that always answers with transaction 0", () => {
  test("is told its key", async () => {
    await expect((await bench(sending(withoutId))).meter.read()).rejects.toThrow(/checkTransactionId: false/);
  });

  test("reads with it, and a late reply is not taken for the next", async () => {
    const clock = turningClock();
    let count = 0;
    const send = (reply, _, stream) => clock.after(++count === 2 ? 700 : 5, () => stream.write(withoutId(reply)));
    expect(await (await bench({ send }, { checkTransactionId: false }, clock)).polls()).toEqual([
      "timeout",
      RIGHT,
      RIGHT,
    ]);
  });
});

test.each([
  [{ type: "bcd16" }, [0x0500], 500],
  [{ type: "bcd16", scale: 0.1, order: "BADC" }, [0x3412], 123.4],
  [{ type: "bcd32", order: "CDAB" }, [0x5678, 0x9234], 92345678],
  [{ type: "bcd16" }, [0x01e3], null],
  [{ scaleFrom: { holding: 1 } }, [3, -1], 0.3],
  [{ scaleFrom: { holding: 1 }, type: "int16", scale: 2 }, [-5, 2], -1000],
  [{ scaleFrom: { holding: 1 } }, [3, 0x8000], null],
  [{ scaleFrom: { holding: 1 } }, [3], null],
  [{ scaleFrom: { holding: 9 } }, { 0: 5000, 9: -1 }, 500],
])("%j over %j is %j", async (point, words, x) => {
  const { poll } = await bench({ device: () => ({ holding: words }) }, { points: { x: { holding: 0, ...point } } });
  expect(await poll()).toEqual({ x });
});

test.each([
  [{ holding: 1 }, 500],
  [{ holding: 4 }, 500],
  [{ input: 1 }, null],
])("a scale at %j that changes during each poll gives %j", async (scaleFrom, x) => {
  let requests = 0;
  const device = () => {
    const [value, power] = requests++ % 3 ? [5000, -1] : [50000, -2];
    return { holding: [value, power, 0, 0, power], input: [0, power] };
  };
  const { polls } = await bench({ device }, { points: { x: { holding: 0, scaleFrom } } });
  expect(await polls()).toEqual([{ x }, { x }, { x }]);
});

test.each([
  [{ holding: 0, scaleFrom: {} }, /scaleFrom: Give one of/],
  [{ coil: 0, scaleFrom: { holding: 1 } }, /takes no scaleFrom/],
  [{ holding: 0, bit: 0, scaleFrom: { holding: 1 } }, /takes no scale/],
])("%j is refused", (x, problem) => {
  expect(meterProblems("modbus", { points: { x } }).join()).toMatch(problem);
});
