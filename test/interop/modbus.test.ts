import { expect, test } from "vitest";
import { testMeter, valuesOf } from "../support/meters.js";
import { testLink } from "../support/net.js";
import { pymodbus } from "./support/pymodbus.js";

const points = {
  forward_power: { input: 0, scale: 0.1 },
  temperature: { input: 1, type: "int16", scale: 0.1 },
  mains: { holding: 10, type: "float32", order: "CDAB" },
  door_open: { discrete: 3 },
  fan: { coil: 9 },
  pump: { coil: 10 },
  absent: { holding: 5000 },
};

test.each(["serial", "tcp", "rtu-over-tcp"] as const)("reads pymodbus over %s", async (transport) => {
  const values = { input: [4987, -53], holding: { 10: 0x8000, 11: 0x42f0 }, discrete: { 3: 1 }, coil: { 10: 1 } };
  const device = await pymodbus(transport, values, 17);
  const keys = { unit: 17, points, ...(transport === "rtu-over-tcp" && { framing: "rtu" }) };
  const meter = await testMeter("modbus", keys, testLink({ ...device.link, timeout: "20s" }));
  const expected = { temperature: -5.3, mains: 120.25, door_open: 1, fan: 0, pump: 1, absent: null };
  expect(valuesOf(await meter.read())).toEqual({ forward_power: 498.7, ...expected });
  await device.set({ input: [12] });
  expect(valuesOf(await meter.read())).toEqual({ forward_power: 1.2, ...expected });
});
