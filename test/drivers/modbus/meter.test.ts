import { describe, expect, test } from "vitest";
import { floatWords, type ModbusMap, serveModbus } from "../../../src/simulator/modbus.js";
import { meterProblems, modbusLink, testMeter, valuesOf } from "../../support/meters.js";
import { testLink } from "../../support/net.js";
import { serialPort } from "../../support/pty.js";

const POINTS = {
  forward_power: { input: 0, type: "uint16", scale: 0.1 },
  reflected_power: { holding: 10, type: "float32", order: "CDAB" },
  temperature: { input: 2, type: "int16", scale: 0.1 },
  door_open: { discrete: 3 },
  fan: { coil: 9 },
};
const [high, low] = floatWords(2.5);
const MAP = { input: [4987, 0, -53], holding: { 10: low, 11: high }, discrete: { 3: true }, coil: { 9: false } };
const READINGS = [
  { name: "forward_power", unit: "W", quality: "good", value: 498.7 },
  { name: "reflected_power", unit: "W", quality: "good", value: 2.5 },
  { name: "temperature", unit: "C", quality: "good", value: -5.3 },
  { name: "door_open", unit: "", quality: "good", value: 1 },
  { name: "fan", unit: "", quality: "good", value: 0 },
];

async function poll(map: ModbusMap, keys: object, context = {}) {
  const { link, requests } = await modbusLink({ framing: "tcp", device: () => map });
  const meter = await testMeter("modbus", keys, link, context);
  return { readings: await meter.read(), requests, meter };
}

const one = async (words: number[], point: object, name = "x") =>
  (await poll({ input: words }, { points: { [name]: { input: 0, ...point } } })).readings[0];

describe("framings", () => {
  test("RTU on a serial port", async () => {
    const { path, device } = await serialPort();
    serveModbus(device, { framing: "rtu", device: (unit) => (unit === 7 ? MAP : undefined) });
    const meter = await testMeter("modbus", { unit: 7, points: POINTS }, testLink({ serial: path, timeout: "20s" }));
    expect(await meter.read()).toEqual(READINGS);
  });

  test.each(["tcp", "rtu"] as const)("%s on a socket", async (framing) => {
    const { link } = await modbusLink({ framing, device: () => MAP });
    const meter = await testMeter("modbus", { points: POINTS, ...(framing === "rtu" && { framing }) }, link);
    expect(await meter.read()).toEqual(READINGS);
    expect(await meter.read()).toEqual(READINGS);
  });
});

describe("values", () => {
  test.each([
    ["float32", "CDAB", [0x9bd4, 0x436e], 238.6087],
    ["float32", "ABCD", [0x4248, 0x082e], 50.008],
    ["float32", "BADC", [0x4842, 0x2e08], 50.008],
    ["float32", "DCBA", [0x2e08, 0x4842], 50.008],
    ["uint32", "ABCD", [1, 0], 65536],
    ["uint32", "CDAB", [1, 0], 1],
    ["int32", "ABCD", [0xffff, 0xfffe], -2],
    ["int16", "ABCD", [0xfe6c], -404],
    ["uint16", "BADC", [0x0100], 1],
    ["uint64", "ABCD", [0, 1, 0, 2], 2 ** 32 + 2],
    ["int64", "CDAB", [0xfffd, 0xffff, 0xffff, 0xffff], -3],
    ["float64", "ABCD", [0x4009, 0x21fb, 0x5444, 0x2d18], Math.PI],
    ["float64", "DCBA", [0x182d, 0x4454, 0xfb21, 0x0940], Math.PI],
  ])("%s %s %j", async (type, order, words, value) => {
    expect((await one(words, { type, order })).value).toBeCloseTo(value, 3);
  });

  test.each([
    [[0x8000, 0], { type: "int32", scale: 0.1, noValue: 0x80000000 }],
    [[0x8000], { type: "int16", noValue: [-32768] }],
    [[0xffff, 0xffff, 0xffff, 0xffff], { type: "uint64", noValue: "0xFFFFFFFFFFFFFFFF" }],
    [floatWords(-999.9), { type: "float32", noValue: -999.9 }],
    [floatWords(NaN), { type: "float32" }],
    [floatWords(-Infinity), { type: "float32", unit: "dBm" }],
    [[3], { states: { 1: 1, 2: 0 } }],
  ])("%j with %j is unknown", async (words, point) => {
    expect(await one(words, point)).toMatchObject({ quality: "unknown", value: null, text: expect.any(String) });
  });

  test.each([
    ["forward_power", 12, { scale: 0.1, unit: "kW" }, 1200, "W"],
    ["forward_power", 570, { scale: 0.1, offset: 3, unit: "dBm" }, 1000, "W"],
    ["forward_power", 98, { unit: "percent" }, 98, "%"],
    ["temperature", 212, { unit: "°F" }, 100, "C"],
    ["forward_power", 1000, { scale: 0.001, calibration: { input: 2, reading: "1 kW", law: "linear" } }, 500, "W"],
    ["forward_power", 1000, { calibration: { input: 2000, reading: "60 dBm", law: "square" } }, 250, "W"],
    ["forward_power", 1000, { calibration: { input: 2000, reading: "100 %", law: "square" } }, 25, "%"],
    ["fault", 0x0200, { bit: 9 }, 1, ""],
    ["fault", 0xfdff, { bit: 9 }, 0, ""],
    ["muted", 2, { states: { 1: 1, 2: 0 } }, 0, ""],
  ])("%s of %d with %j", async (name, word, point, value, unit) => {
    expect(await one([word], point, name)).toMatchObject({ value: expect.closeTo(value, 6), unit });
  });

  test("raw words come only when asked for", async () => {
    const { readings } = await poll(MAP, { points: POINTS }, { wantsRaw: true });
    expect(readings.map(({ raw }) => raw)).toEqual(["137B", "0000 4020", "FFCB", "1", "0"]);
  });
});

describe("requests", () => {
  const everywhere = { holding: Array.from({ length: 65536 }, (_, address) => address) };
  const at = (addresses: number[], type = "uint16") =>
    Object.fromEntries(addresses.map((holding) => [`r${holding}`, { holding, type }]));
  const spans = (requests: number[][]) => requests.map((request) => request.slice(2));

  test("adjacent registers share a request, and gaps are crossed only when allowed", async () => {
    const points = at([5, 0, 1, 10, 16]);
    expect(spans((await poll(everywhere, { points })).requests).join(" ")).toBe("0,2 5,1 10,1 16,1");
    const { requests, readings } = await poll(everywhere, { points, maxGap: 4 });
    expect(spans(requests).join(" ")).toBe("0,11 16,1");
    expect(readings.map(({ value }) => value)).toEqual([5, 0, 1, 10, 16]);
  });

  test("a long read is split between values", async () => {
    const addresses = Array.from({ length: 70 }, (_, i) => 2 * i);
    expect(spans((await poll(everywhere, { points: at(addresses, "uint32") })).requests).join(" ")).toBe(
      "0,124 124,16",
    );
  });

  test("the top of the address space is read", async () => {
    const addresses = Array.from({ length: 12 }, (_, i) => 65524 + i);
    expect((await poll(everywhere, { points: at(addresses) })).readings.map(({ value }) => value)).toEqual(addresses);
  });

  test("a refused address loses only its own reading", async () => {
    const { readings } = await poll({ holding: { 1395: 1, 2433: 2 } }, { points: at([1395, 1396, 2433]) });
    expect(valuesOf(readings)).toEqual({ r1395: 1, r1396: null, r2433: 2 });
    expect(readings[1].text).toMatch(/refused holding 1396: it has no such address/);
  });

  test("a merged read that crosses a hole is split, and stays split", async () => {
    const keys = { points: at([11174, 11176, 11177]), maxGap: 4 };
    const { readings, requests, meter } = await poll({ holding: { 11174: 1, 11176: 2, 11177: 3 } }, keys);
    expect(readings.map(({ value }) => value)).toEqual([1, 2, 3]);
    requests.length = 0;
    await meter.read();
    expect(spans(requests).join(" ")).toBe("11174,1 11176,2");
  });

  test("a meter with nothing readable rejects", async () => {
    await expect(poll({}, { points: at([1, 2]) })).rejects.toMatchObject({ kind: "refused" });
  });
});

test.each([
  [{}, /points: Give at least one point/],
  [{ x: { type: "int16" } }, /points.x: Give one of "input"/],
  [{ x: { input: 1, holding: 1 } }, /Give one of/],
  [{ x: { input: 65534, type: "float64" } }, /takes 4 registers/],
  [{ x: { coil: 1, type: "int16" } }, /single bit/],
  [{ x: { input: 1, bit: 16 } }, /no bit 16/],
  [{ x: { input: 1, type: "flaot32" } }, /Did you mean "float32"/],
  [{ forward_power: { input: 1, unit: "V" } }, /forward_power.unit: "V" is no unit/],
  [{ x: { input: 1, calibration: { input: 2, reading: "5 W" } } }, /law: This key is missing/],
])("the points %j are refused", (points, problem) => {
  expect(meterProblems("modbus", { points }).join("\n")).toMatch(problem);
});
