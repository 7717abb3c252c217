import { expect, test } from "vitest";
import { serveAscii } from "../../../src/simulator/ascii.js";
import { type BirdSimulation, serveBird } from "../../../src/simulator/bird.js";
import { testMeter, turningClock, valuesOf } from "../../support/meters.js";
import { tcpServer, testLink } from "../../support/net.js";
import { serialPort } from "../../support/pty.js";

const measure = () => ({ forwardW: 100, reflectedW: 1.2, temperatureC: 31.5 });
const EXPECTED = { forward_power: 100, reflected_power: 1.2, sensor_temperature: 31.5 };

async function birdOn(serve: Parameters<typeof tcpServer>[0], keys = {}) {
  const clock = turningClock();
  return testMeter("bird", keys, testLink({ tcp: (await tcpServer(serve)).address }, clock), { clock });
}
const bird = (simulation: Partial<BirdSimulation>, keys = {}) =>
  birdOn((socket) => serveBird(socket, { measure, ...simulation }), keys);

test("is set up once on a serial port, and again after it restarts", async () => {
  const { path, device } = await serialPort();
  const sensor = serveBird(device, { measure });
  const meter = await testMeter("bird", {}, testLink({ serial: path, timeout: "20s" }));
  expect(valuesOf(await meter.read())).toEqual(EXPECTED);
  await meter.read();
  expect(sensor.commands.map(([letter]) => letter).join("")).toBe("UIFGTT");
  sensor.restart();
  await expect(meter.read()).rejects.toMatchObject({ kind: "garbled" });
  expect(valuesOf(await meter.read())).toEqual(EXPECTED);
});

test("is asked again when it misses the first command, and an offset applies to power alone", async () => {
  const meter = await bird({ ignoredIdentifies: 2 }, { offset: "10 dB" });
  expect(valuesOf(await meter.read())).toEqual({
    forward_power: expect.closeTo(1000),
    reflected_power: expect.closeTo(12),
    sensor_temperature: 31.5,
  });
});

test.each([
  [{ calibrated: false }, /not calibrated/],
  [{ measure: () => ({ ...measure(), bad: true }) }, /marked its reading as bad/],
  [{ ignoredIdentifies: 99 }, /No reply/],
])("%j gives no reading", async (simulation, message) => {
  await expect((await bird(simulation)).read()).rejects.toThrow(message);
});

test.each([
  "T,0.0,31.5,1.0e+02,1.2e+00",
  "T,0.031.5,1.0e+02,1.2e+00,0.0,1.0e+07,1,09,0.0,0.0,0.0,0,ACK",
  "T,0.0,31.5,1.0e+?2,1.2e+00,0.0,1.0e+07,1,09,0.0,0.0,0.0,0,ACK",
  "T,0.0,31.5,1.0e+02,1.2e+00,0.0,1.0e+07,1,03,0.0,0.0,0.0,0,ACK",
])("%j is dropped", async (line) => {
  const replies = { I: "5012,a,b", F: "F,ACK", G: "G,0,ACK", T: line };
  const meter = await birdOn((socket) => serveAscii(socket, (command) => `${replies[command[0]] ?? ""}\r\n`));
  await expect(meter.read()).rejects.toMatchObject({ kind: "garbled" });
});
