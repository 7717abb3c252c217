import { expect, test } from "vitest";
import { loadConfig } from "../../src/daemon/config.js";
import { configFile } from "../support/daemon.js";
import { scratchDir } from "../support/cli.js";
import { ANALYZER } from "../support/site.js";
import { meter, PAT, plant, reflectedAt } from "./plant.js";

const twoMeters = (forward: string, reflected: string) => ({
  meters: {
    a: meter(["forward_power"], { every: forward }),
    b: meter(["reflected_power"], { every: reflected, unit: 2 }),
  },
});

test.each([
  ["steady", 0],
  ["swinging", 30],
])("two meters that are put out of step still give a VSWR, with %s power", async (_, swingW) => {
  const it = await plant({}, twoMeters("10s", "10s"));
  await it.pass(14);
  it.daemon.monitor.transmitters.get("tx").devices[1].hurry(it.clock.monoMs());
  await it.pass(1);
  it.values.reflected_power = 120;
  for (let i = 0; i < 4; i++) {
    it.values.forward_power = 500 + (i % 2 ? swingW : -swingW);
    await it.pass(10);
  }
  expect(it.news()).toEqual(["raised vswr critical"]);
});

test("a VSWR from a fast meter and a slow one can clear", async () => {
  const it = await plant({}, twoMeters("1s", "10s"));
  it.values.reflected_power = 120;
  await it.pass(25);
  it.values.reflected_power = 1;
  await it.pass(50);
  expect(it.news()).toEqual(["raised vswr critical", "cleared vswr"]);
});

test("a transmitter that trips faster than its analyzer sweeps is off the air", async () => {
  const it = await plant({}, { analyzer: ANALYZER });
  const { sweep } = it;
  let traces = 0;
  const trace = await sweep({ startHz: 541e6, stopHz: 561e6, rbwHz: 30e3, average: 1 });
  it.sweep = async () => (await it.wait(10), { ...trace, levelDb: trace.levelDb.map((db) => db + traces++ * 1e-9) });
  await it.pass(21);
  for (let trip = 0; trip < 2; trip++) {
    Object.assign(it.values, { forward_power: 0, reflected_power: 0 });
    await it.pass(8);
    Object.assign(it.values, { forward_power: 500, reflected_power: 1 });
    await it.pass(4);
  }
  expect(it.news()).toEqual(["raised off_air critical"]);
});

test("arcing turns an acknowledged warning critical", async () => {
  const it = await plant();
  it.values.reflected_power = reflectedAt(1.6);
  await it.pass(7);
  it.daemon.alarms.acknowledge("tx", "vswr", PAT);
  for (let i = 0; i < 34; i++) {
    it.values.reflected_power = reflectedAt(i % 2 ? 1.6 : 4);
    await it.pass(4);
  }
  expect(it.news()).toEqual(["raised vswr warning", "acknowledged vswr", "raised vswr critical"]);
});

test("an analyzer that repeats one noisy trace is lost, until it sweeps again", async () => {
  const it = await plant({}, { analyzer: { ...ANALYZER, every: "2s" }, alarms: { clearAfter: 0 } });
  const { sweep } = it;
  let held;
  it.sweep = async (request) => (held ??= await sweep(request));
  await it.pass(35);
  expect([it.news(), it.view("device_lost").message]).toEqual([
    ["raised device_lost warning"],
    expect.stringContaining("same trace"),
  ]);
  expect(it.daemon.monitor.transmitters.get("tx").freshSweep(it.clock.monoMs())).toBeUndefined();
  it.sweep = sweep;
  await it.pass(3);
  expect(it.news()).toEqual(["cleared device_lost"]);
});

test("a point with a reserved name has an alarm of its own, beside the built-in one", async () => {
  const it = await plant(
    {},
    { meters: { amp: meter(["forward_power", "off_air"]) }, limits: { off_air: { warnWhen: true } } },
  );
  expect(it.warnings).toEqual([expect.stringMatching(/"off_air" is reserved.*"off_air_reading"/)]);
  Object.assign(it.values, { forward_power: 0, off_air: 0 });
  await it.pass(8);
  it.values.off_air = 1;
  await it.pass(8);
  expect(it.news()).toEqual(["raised off_air critical", "raised off_air_reading warning"]);
});

test("a limit on a reading that the meter stops giving is an alarm", async () => {
  const it = await plant({}, { limits: { temperature: { warnAbove: 60 } } });
  await it.pass(2);
  it.values.temperature = undefined;
  await it.pass(15);
  expect(it.news()).toEqual(["raised reading_unknown warning"]);
});

test.each([
  ["the handling of a poll", "takeReadings", "Handling a poll of amp"],
  ["a check", "isMetered", "The check checkLimits"],
])("an error that keeps coming in %s is an alarm, and one alone is not", async (_, method, words) => {
  const it = await plant();
  const transmitter = it.daemon.monitor.transmitters.get("tx");
  let errors = 1;
  const real = transmitter[method].bind(transmitter);
  transmitter[method] = (...given) => (errors-- > 0 ? JSON.parse("{") : real(...given));
  await it.pass(5);
  expect(it.news()).toEqual([]);
  errors = Infinity;
  await it.pass(5);
  expect(it.news()).toContain("raised check_failing warning");
  expect(it.view("check_failing").message).toContain(words);
  errors = 0;
  await it.pass(665);
  expect(it.news()).toEqual(["cleared check_failing"]);
});

test.each([
  ["A", "500 mA", 0.5, 0],
  ["mA", "1.5 A", 1500, 0],
  ["V", "3.2 kV", 3200, 0],
  ["F", "212 degF", 100, 0],
  ["A", "5 V", 5, 1],
])("for a point in %s, a limit of %s is %d", (unit, warnAbove, value, warnings) => {
  const amp = { ...meter([]), points: { level: { input: 0, unit } } };
  const tx = { channel: 27, mask: "simple", meters: { amp }, limits: { level: { warnAbove } } };
  const loaded = loadConfig(configFile({ links: { bus: { tcp: "127.0.0.1:1" } }, transmitters: { tx } }));
  const [threshold] = loaded.config.transmitters.tx.limits.get("level").thresholds;
  expect([threshold.value, loaded.warnings.length]).toEqual([value, warnings]);
});

test.each([{ deadband: "5%" }, { deadband: 1 }, { warnAbove: "10%", criticalAbove: "14 dB" }])(
  "a VSWR limit of %o gets a warning, and the alarm still comes and goes",
  async (vswr) => {
    const it = await plant({}, { limits: { vswr } });
    expect(it.warnings).toEqual(Object.keys(vswr).map((key) => expect.stringMatching(`${key}.*VSWR is a ratio`)));
    it.values.reflected_power = reflectedAt(4);
    await it.pass(8);
    it.values.reflected_power = 1;
    await it.pass(33);
    expect(it.news()).toEqual(["raised vswr critical", "cleared vswr"]);
  },
);

test("a meter that is back clears device_lost, though a folder has yet to give its first trace", async () => {
  const it = await plant({}, { analyzer: { driver: "file", folder: scratchDir(), every: "10min" } });
  it.sweep = () => new Promise(() => {});
  it.dead.add("forward_power");
  await it.pass(10);
  it.dead.clear();
  await it.pass(33);
  expect(it.news()).toEqual(["raised device_lost warning", "cleared device_lost"]);
});

test("a transmitter that waits its first turn on a shared analyzer is not lost, up to a point", async () => {
  const tx = (channel: number) => ({ channel, mask: "simple", analyzer: { ...ANALYZER, every: "10s" } });
  const it = await plant({ transmitters: { a: tx(27), b: tx(30) } });
  it.sweep = () => new Promise(() => {});
  await it.pass(280);
  expect(it.news()).toEqual([]);
  await it.pass(20);
  expect(it.news()).toEqual(["raised device_lost critical", "raised device_lost critical"]);
});

test.each([
  ["off_air", {}],
  ["sources_disagree", { analyzer: { ...ANALYZER, every: "30s" } }],
])("%s ends when the dead power sensor leaves the config", async (alarm, more) => {
  const keys = { ...more };
  const it = await plant({}, keys);
  Object.assign(it.values, { forward_power: 0, reflected_power: 0 });
  await it.pass(70);
  keys.meters = { amp: meter(["temperature"]) };
  await it.reload();
  await it.pass(125);
  expect(it.events(alarm)).toEqual(["raised", "cleared"]);
});

test.each([
  [true, 255, ["raised reading_unknown warning"]],
  [false, 2, ["raised reading_unknown warning"]],
  [true, 2, []],
  [false, 255, []],
  [1, 255, []],
])("a status point that is critical when %s, and reads %d", async (criticalWhen, value, news) => {
  const it = await plant({}, { meters: { amp: meter(["flag"]) }, limits: { flag: { criticalWhen } } });
  it.values.flag = value;
  await it.pass(10);
  expect(it.news()).toEqual(news);
});

test.each([
  ["temperature", "F", 160, ["write 160 F"]],
  ["temperature", "F", "160 F", []],
  ["temperature", "F", 70, []],
  ["forward_power", "%", "550 W", ["licensedPower"]],
])("a limit on %s in %s of %s", (name, unit, criticalAbove, words) => {
  const amp = { ...meter([]), points: { [name]: { input: 0, unit } } };
  const tx = { channel: 27, mask: "simple", meters: { amp }, limits: { [name]: { criticalAbove } } };
  const { warnings } = loadConfig(configFile({ links: { bus: { tcp: "127.0.0.1:1" } }, transmitters: { tx } }));
  expect(warnings).toEqual(words.map((each) => expect.stringContaining(each)));
});
