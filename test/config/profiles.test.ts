import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { profileFiles, readProfile } from "../../src/config/profiles.js";
import { loadConfig } from "../../src/daemon/config.js";
import { floatWords } from "../../src/simulator/modbus.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { modbusLink, pollThrough, snmpAgent, valuesOf } from "../support/meters.js";

const readThrough = (meter: object, links = {}) => pollThrough(meter, links).then(valuesOf);
const SHIPPED = [...profileFiles(packagePath("config")).keys()];

function load(meter: object, dir?: string) {
  const transmitters = { a: { channel: 27, mask: "simple", meters: { m: meter } } };
  return loadConfig(configFile({ links: { bus: { tcp: "127.0.0.1:1" } }, transmitters }, dir));
}
const pointsOf = (meter: object, dir?: string) => load(meter, dir).config.transmitters.a.meters.m.options.points;

async function readModbus(input: object, meter: object) {
  const { server } = await modbusLink({ framing: "tcp", device: () => ({ input }) });
  return readThrough({ link: "bus", ...meter }, { bus: { tcp: server.address, timeout: "20s" } });
}

test.each(SHIPPED)("%s is valid, and in the table of profiles", (profile) => {
  const place = readProfile(profile, ".").driver === "snmp" ? { host: "127.0.0.1", index: 1 } : { link: "bus" };
  expect(load({ profile, ...place }).warnings).toEqual([]);
  expect(readFileSync(packagePath("docs/meters.md"), "utf8")).toContain(`\`${profile}\``);
});

test("an analog input is renamed and calibrated, and another dropped", async () => {
  const forward_power = { from: "ai1", calibration: { input: 4, reading: "400 W", law: "square" } };
  const values = await readModbus([2000, 0, 0, 0, 0, 0, 4321], {
    profile: "Waveshare AI8",
    points: { forward_power, ai8: false },
  });
  expect(values).toEqual({ forward_power: 100, ai2: 0, ai3: 0, ai4: 0, ai5: 0, ai6: 0, ai7: 4.321 });
});

test("the Moxa's full scale is 10 V", async () => {
  expect((await readModbus(Array(8).fill(65535), { profile: "moxa-e1240" })).ai7).toBeCloseTo(10, 6);
});

test("the mains meters read each quantity from its own address", async () => {
  const input = Array.from({ length: 40 }, (_, i) => floatWords(2 * i)).flat();
  const common = { mains_frequency: 0x46, mains_energy: 0x48 };
  expect(await readModbus(input, { profile: "eastron-sdm120" })).toMatchObject({
    ...common,
    mains_power: 0x0c,
    mains_power_factor: 0x1e,
  });
  expect(await readModbus(input, { profile: "eastron-sdm630" })).toMatchObject({
    ...common,
    mains_voltage_3: 4,
    mains_power: 0x34,
  });
});

test("the UAXTE's milliwatts come out as watts", async () => {
  const base = "1.3.6.1.4.1.43768.3.1.1.3.2";
  const { keys } = await snmpAgent({ values: () => ({ [`${base}.7.1.3.0`]: 500_000, [`${base}.7.2.4.0`]: 2 }) });
  expect(await readThrough({ profile: "gatesair-uaxte", ...keys })).toMatchObject({ forward_power: 500, muted: 0 });
});

test("a point is overridden key by key, may move to another table, and may be new", () => {
  const points = pointsOf({
    profile: "waveshare-ai8",
    link: "bus",
    points: { ai1: { scale: 0.002 }, ai2: { holding: 9 }, door: { coil: 1 } },
  });
  expect(points).toMatchObject({
    ai1: { table: "input", start: 0, scale: 0.002, unit: "V" },
    ai2: { table: "holding", start: 9, scale: 0.001 },
    ai3: { start: 2 },
    door: { table: "coil" },
  });
});

test("the user's own profile is found by name or path, and takes the place of a shipped one", () => {
  const dir = scratchDir();
  mkdirSync(join(dir, "profiles"));
  scratchFile("profiles/moxa-e1240.yml", "driver: modbus\npoints: { mine: { input: 5 } }", dir);
  for (const profile of ["moxa-e1240", "profiles/moxa-e1240.yml"]) {
    expect(Object.keys(pointsOf({ profile, link: "bus" }, dir))).toEqual(["mine"]);
  }
});

test.each([
  [
    { profile: "eastron-sdm12" },
    /an error:\n.*m\.profile: There is no profile "eastron-sdm12". Did you mean "eastron-sdm120"/,
  ],
  [{ profile: null }, /Give a profile's name or path/],
  [{ profile: "missing.yaml" }, /no such file/],
  [{ profile: "rs-sx800", driver: "modbus" }, /m\.driver: Profile rs-sx800 is for the driver snmp/],
  [{ profile: "moxa-e1240", points: { x: { from: "ai8" } } }, /x\.from: The profile has no point "ai8"/],
  [{ profile: "moxa-e1240", points: { ai9: false } }, /no point "ai9"/],
  [{ profile: "moxa-e1240", points: { forward_power: { from: "ai0" } } }, /"V" is no unit for forward_power/],
  [{ driver: "modbus", points: { x: { holding: 400101 } } }, /zero-based: did you mean "holding: 100"/],
])("%j is refused", (meter, message) => {
  expect(() => load({ link: "bus", ...meter })).toThrow(message);
});

test.each([
  ["driver: modbus\npoints:\n\tx: 1", /mine\.yaml:3: This line is indented with a tab/],
  ["- a list", /is no profile/],
  ["driver: modbus\npoints: { x: { input: 1, type: real } }", /points\.x\.type: .*\(From profile mine\.yaml\.\)/],
])("a fault in the profile %j names it", (text, message) => {
  const dir = scratchDir();
  scratchFile("mine.yaml", text, dir);
  expect(() => load({ profile: "mine.yaml", link: "bus" }, dir)).toThrow(message);
});

test("an address that looks like a manual's register number is questioned", () => {
  const points = { x: { holding: 40001 }, y: { holding: 11174 } };
  expect(load({ driver: "modbus", link: "bus", points }).warnings).toEqual([
    expect.stringMatching(/x\.holding: .*zero-based.*"holding: 0"/),
  ]);
});
