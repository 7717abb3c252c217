import { createSocket } from "node:dgram";
import { once } from "node:events";
import snmp from "net-snmp";
import { expect, onTestFinished, test } from "vitest";
import { snmpAgent, testMeter, valuesOf } from "../../support/meters.js";

const oid = (arc: number) => `1.3.6.1.4.1.32473.${arc}.0`;
const tlv = (tag: string, hex: string) => tag + (hex.length / 2).toString(16).padStart(2, "0") + hex;
const text = (words: string) => tlv("04", Buffer.from(words).toString("hex"));
const binding = (arc: number, value: string) => tlv("30", tlv("06", `2b0601040181fd590${arc}00`) + value);

/** An agent written by hand, with an empty community. It gives `value`, and beside it a sound 7. */
async function read(value: string, point: object) {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => void socket.close());
  socket.on("message", (request, { port, address }) => {
    const at = request.indexOf(0xa0) + 2;
    const id = request.toString("hex", at, at + 2 + request[at + 1]);
    const pdu = tlv("a2", `${id}020100020100${tlv("30", binding(1, value) + binding(2, "020107"))}`);
    socket.send(Buffer.from(tlv("30", `0201010400${pdu}`), "hex"), port, address);
  });
  const points = { x: { oid: oid(1), ...point }, other: { oid: oid(2) } };
  const meter = await testMeter("snmp", { host: "127.0.0.1", port: socket.address().port, timeout: "20s", points });
  return valuesOf(await meter.read());
}

test.each([
  ["0200", {}, null],
  ["4200", {}, null],
  ["420500fffffffe", {}, null],
  ["4204fffffffe", {}, null],
  ["020500fffffffe", {}, null],
  ["420500fffffffe", { signed: true }, -2],
  ["4201fe", { signed: true }, -2],
  ["420300fffe", { signed: true }, 65534],
  ["420500ffffffff", { states: { 4294967295: 1 } }, 1],
  ["420280e8", {}, 33000],
  ["410280e8", {}, 33000],
  ["410500fffffffe", {}, 2 ** 32 - 2],
  ["020280e8", {}, -32536],
  ["42050100000001", {}, null],
  ["470105", {}, 5],
  ["4000", {}, null],
  ["0500", {}, null],
  ["5f0101", {}, null],
  [text("41 degree Celsius"), { unit: "C" }, 41],
  [text("212 Degrees F"), { unit: "C" }, 100],
  [text("41°"), { unit: "C" }, 41],
  [text("41 ℃"), { unit: "C" }, 41],
  [text("48.2 Volts"), { unit: "V" }, 48.2],
  [text("Muted! "), { unit: "dBm", offset: 3, words: { "MUTED!": 0 } }, 0],
  [text("7 W"), { words: { "MUTED!": 0 } }, 7],
])("%s with %j is %j, and spoils no other point", async (value, point, x) => {
  expect(await read(value, point)).toEqual({ x, other: 7 });
});

test("version 3 knows a negative gauge too", async () => {
  const login = { user: "watch", authPassword: "first secret" };
  const { keys } = await snmpAgent({
    values: () => ({ [oid(1)]: { type: snmp.ObjectType.Gauge, value: 2 ** 32 - 2 } }),
    login,
  });
  const points = { plain: { oid: oid(1) }, signed: { oid: oid(1), signed: true } };
  expect(valuesOf(await (await testMeter("snmp", { ...keys, ...login, points })).read())).toEqual({
    plain: null,
    signed: -2,
  });
});

test("in version 3, a value that the library cannot read spoils no other", async () => {
  const login = { user: "watch" };
  const { keys, socket } = await snmpAgent({ values: () => ({ [oid(1)]: 0x7abcde, [oid(2)]: 7 }), login });
  const send = socket.send.bind(socket);
  socket.send = (bytes, ...rest) =>
    send(Buffer.from(bytes.toString("hex").replace("02037abcde", "5f037abcde"), "hex"), ...rest);
  const points = { x: { oid: oid(1) }, other: { oid: oid(2) } };
  expect(valuesOf(await (await testMeter("snmp", { ...keys, ...login, points })).read())).toEqual({
    x: null,
    other: 7,
  });
});
