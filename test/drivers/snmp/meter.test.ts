import snmp from "net-snmp";
import { expect, test } from "vitest";
import { meterProblems, snmpAgent, testMeter, valuesOf } from "../../support/meters.js";

const oid = (arc: number) => `1.3.6.1.4.1.32473.${arc}.0`;
const points = {
  forward_power: { oid: oid(1) },
  reflected_power: { oid: `.${oid(2)}` },
  absent: { oid: oid(9) },
  temperature: { oid: oid(3), scale: 0.1 },
};
const values = () => ({ [oid(1)]: "38.5 dBm; 7.07 W", [oid(2)]: "< 0.707 W", [oid(3)]: -55 });
const EXPECTED = { forward_power: 7.07, reflected_power: 0.707, absent: null, temperature: -5.5 };
const V3 = {
  user: "watch",
  authProtocol: "sha256",
  authPassword: "first secret",
  privPassword: "second secret",
} as const;

test.each([
  [{ version: 1, community: "ridge" }],
  [{}],
  [{ user: "watch" }],
  [{ user: "watch", authProtocol: "md5", authPassword: "first secret" }],
  [V3],
])("reads with %j, and a missing OID loses only its own reading", async (login) => {
  const { keys } = await snmpAgent({ values, login });
  const readings = await (await testMeter("snmp", { ...keys, ...login, points })).read();
  expect(valuesOf(readings)).toEqual(EXPECTED);
  expect(readings.map(({ quality }) => quality)).toEqual(["good", "below", "unknown", "good"]);
  expect(readings[2].text).toMatch(/refused 1\.3.*9\.0 \(NoSuch/);
});

test("an agent that takes few OIDs at once is asked for fewer", async () => {
  const { keys } = await snmpAgent({ values, maxOids: 1 });
  expect(valuesOf(await (await testMeter("snmp", { ...keys, points })).read())).toEqual(EXPECTED);
});

test.each([
  ["Gauge", 4e9, 4e9],
  ["Counter64", Buffer.from([1, 0, 0, 0, 2]), 2 ** 32 + 2],
  ["Opaque", Buffer.from("9f780442f68000", "hex"), 123.25],
  ["IpAddress", "192.0.2.1", null],
] as const)("a %s", async (type, value, expected) => {
  const { keys } = await snmpAgent({ values: () => ({ [oid(1)]: { type: snmp.ObjectType[type], value } }) });
  expect((await (await testMeter("snmp", { ...keys, points: { x: { oid: oid(1) } } })).read())[0].value).toBe(expected);
});

test("an agent with none of the OIDs rejects", async () => {
  const { keys } = await snmpAgent({ values: () => ({}) });
  await expect((await testMeter("snmp", { ...keys, points })).read()).rejects.toMatchObject({ kind: "refused" });
});

test.each([
  [{ community: "ridge" }, { community: "wrong secret", timeout: "50ms" }, /No SNMP reply.*community/],
  [V3, { ...V3, user: "nobody" }, /does not know that user/],
])("a wrong login is explained without its secrets", async (login, given, message) => {
  const { keys } = await snmpAgent({ values, login });
  const error = await (await testMeter("snmp", { ...keys, ...given, points })).read().catch((error) => error);
  expect(error.message).toMatch(message);
  expect(error.message).not.toMatch(/secret/);
});

test("garbage before the reply is ignored", async () => {
  const { keys, socket } = await snmpAgent({ values });
  socket.prependListener("message", (request, from) => {
    for (const junk of [Buffer.from("hello"), request.subarray(0, 20)]) socket.send(junk, from.port, from.address);
  });
  expect(valuesOf(await (await testMeter("snmp", { ...keys, points })).read())).toEqual(EXPECTED);
});

test("a version 3 agent that is replaced is read again", async () => {
  const first = await snmpAgent({ values, login: V3 });
  const meter = await testMeter("snmp", { ...first.keys, ...V3, timeout: "1s", points });
  await expect.poll(() => meter.read().then(valuesOf, String)).toEqual(EXPECTED);
  await first.close();
  await snmpAgent({ values, login: V3, port: first.keys.port });
  await expect.poll(() => meter.read().then(valuesOf, String)).toEqual(EXPECTED);
});

test("stopping ends a request in flight", async () => {
  const { keys, socket } = await snmpAgent({ values, login: { community: "other" } });
  const stop = new AbortController();
  socket.on("message", () => stop.abort());
  const meter = await testMeter("snmp", { ...keys, points }, undefined, { signal: stop.signal });
  await expect(meter.read()).rejects.toMatchObject({ kind: "closed" });
  await expect(meter.read()).rejects.toMatchObject({ kind: "closed" });
});

test.each([
  [{ host: "192.0.2.1:161" }, /host: .*a port goes under "port"/],
  [{ version: 3 }, /needs a "user"/],
  [{ version: "v2c", user: "a" }, /user: SNMP version 2c has no user/],
  [{ user: "a", authPassword: "short" }, /authPassword: This value does not fit/],
  [{ user: "a", privPassword: "long enough" }, /needs an "authPassword"/],
  [{ points: { x: { oid: "sysUpTime.0" } } }, /numeric OID/],
  [{ points: { x: { oid: "1.3.6.1.INDEX" } } }, /Give this meter an "index"/],
])("%j is refused", (keys, problem) => {
  expect(meterProblems("snmp", { host: "192.0.2.1", points, ...keys }).join("\n")).toMatch(problem);
});
