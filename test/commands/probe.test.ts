import { join } from "node:path";
import { expect, test } from "vitest";
import { floatWords, type ModbusMap, serveModbus } from "../../src/simulator/modbus.js";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { TinySaSimulator } from "../../src/simulator/tinysa.js";
import { modelled } from "../support/analyzers.js";
import { maskwatch, scratchDir } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { modbusLink } from "../support/meters.js";
import { tcpServer, testLink } from "../support/net.js";
import { serialPort } from "../support/pty.js";

const STATION = { channel: 27, mask: "stringent", licensedPower: "500 W" };
const probe = (links: object, devices: object, ...flags: string[]) =>
  maskwatch(["probe", "--config", configFile({ links, transmitters: { a: { ...STATION, ...devices } } }), ...flags]);
const modbus = (points: object, link = "bus") => ({ driver: "modbus", link, points });

async function probeMap(map: ModbusMap, points: object) {
  const { server, requests } = await modbusLink({ framing: "tcp", device: () => map });
  return {
    ...(await probe({ bus: { tcp: server.address, timeout: "20s" } }, { meters: { m: modbus(points) } })),
    requests,
  };
}

test("shows raw words beside values, and what the analyzer can verify", async () => {
  const { path, device } = await serialPort();
  serveModbus(device, { framing: "rtu", device: () => ({ input: [4987] }) });
  const analyzer = new ScpiSimulator(modelled().frontEnd);
  const { address } = await tcpServer((socket) => analyzer.serve(socket));
  const { code, stdout } = await probe(
    { bus: { serial: path, timeout: "20s" }, bench: { tcp: address, timeout: "20s" } },
    { meters: { m: modbus({ forward_power: { input: 0, scale: 0.1 } }) }, analyzer: { driver: "scpi", link: "bench" } },
  );
  expect(stdout).toMatch(/forward_power +137B +498.7 W +99.7 % of licensed power/);
  expect(stdout).toMatch(/can verify the whole stringent mask[^]*PASS: channel 27/);
  expect(code).toBe(0);
});

test("leaves each analyzer's attenuation as it found it, though a violation is checked with more", async () => {
  const failing = () => modelled({ driveDb: 4 }, { inputDbm: -20 }).frontEnd;
  const simulators = { scpi: new ScpiSimulator(failing()), tinysa: new TinySaSimulator(failing()) };
  for (const [driver, simulator] of Object.entries(simulators)) {
    const { address } = await tcpServer((socket) => simulator.serve(socket));
    const run = async () => {
      const analyzer = { driver, link: "bench", average: 4 };
      const { stdout } = await probe({ bench: { tcp: address, timeout: "20s" } }, { analyzer });
      expect(stdout).toMatch(/FAIL: channel 27/);
      return /(\d+) dB of attenuation/.exec(stdout)[1];
    };
    expect(await run()).toBe(await run());
  }
});

test("tries the other byte orders, types and addresses where a value looks absurd, and only reads", async () => {
  const [high, low] = floatWords(498.7);
  const { code, stdout, requests } = await probeMap(
    { input: { 0: low, 1: high, 5: 0xfe6c }, holding: { 3109: 0x4248, 3110: 0x082e } },
    {
      forward_power: { input: 0, type: "float32" },
      temperature: { input: 5, scale: 0.1 },
      mains: { holding: 3110, type: "float32", unit: "Hz" },
    },
  );
  expect(stdout).toMatch(/forward_power .* Looks wrong/);
  expect(stdout).toMatch(/order: CDAB .* 498.7 W +<- plausible/);
  expect(stdout).toMatch(/type: int16 +FE6C +-40.4 °C +<- plausible/);
  expect(stdout).toMatch(/holding: 3109 +4248 082E +50.01 Hz +<- plausible \(off by one/);
  expect(requests.filter(([, functionCode]) => functionCode > 4)).toEqual([]);
  expect(code).toBe(1);
});

test("finds the register behind a manual's number, though the meter refuses everything", async () => {
  const { stdout } = await probeMap({ holding: [500] }, { forward_power: { holding: 40001 } });
  expect(stdout).toMatch(/FAILED: .*no such address[^]*holding: 0 +01F4 +500 W +<- plausible/);
});

test("gives advice for each device that fails, and goes on to the next", async () => {
  const held = await serialPort();
  await testLink({ serial: held.path }).exclusive(async () => {});
  const { server } = await modbusLink({ framing: "rtu", device: () => ({}) });
  const links = {
    missing: { serial: join(scratchDir(), "tty") },
    held: { serial: held.path },
    silent: { serial: (await serialPort()).path, timeout: "50ms" },
    raw: { tcp: server.address, timeout: "50ms" },
  };
  const meters = Object.fromEntries(Object.keys(links).map((link) => [link, modbus({ [link]: { input: 0 } }, link)]));
  const { code, stdout } = await probe(links, { meters });
  expect(stdout).toMatch(/does not exist[^]*in use by another program[^]*9600 baud[^]*"framing: rtu"/);
  expect(stdout).toContain("Look at a/missing, a/held, a/silent and a/raw.");
  expect(code).toBe(1);
});

test("refuses a transmitter that is not there, and a site with no devices", async () => {
  expect(await probe({}, {}, "--transmitter", "b")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no transmitter "b"/),
  });
  expect(await probe({}, {})).toMatchObject({ code: 2, stderr: expect.stringMatching(/nothing to probe/) });
});
