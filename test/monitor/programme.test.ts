import { describe, expect, onTestFinished, test } from "vitest";
import { Multiplex } from "../../drivers/transport-stream/multiplex.js";
import { readingsOf, valuesOf } from "../../drivers/transport-stream/readings.js";
import { pause } from "../../src/base/clock.js";
import { silentLog } from "../../src/base/log.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { transmitterStatus } from "../../src/monitor/status.js";
import { SimulatedMultiplex } from "../../src/simulator/transport-stream.js";
import { ManualClock } from "../support/clock.js";
import { testConfig } from "../support/daemon.js";

/** The daemon at its default periods and delays on a manual clock, with the two meters' wires left out. */
async function watch(keys = {}, powerEvery = "1s") {
  const clock = new ManualClock();
  const station = { tsid: 0x1235, shortName: "K27AB-D", lines: 480, fault: undefined, forwardW: 500, override: {} };
  const meters = {
    amplifier: { driver: "modbus", link: "bus", unit: 1, every: powerEvery, points: { forward_power: { input: 0 } } },
    tuner: { driver: "transport-stream", url: "http://tuner.invalid/" },
  };
  const licence = { channel: 27, mask: "stringent", licensedPower: "500 W", tsid: 0x1235, shortName: "k27ab" };
  const config = testConfig({
    links: { bus: { tcp: "bus.invalid:502" } },
    transmitters: { tx: { ...licence, meters, ...keys } },
  });
  const reads = {
    amplifier: async () => [{ name: "forward_power", unit: "W", quality: "good", value: station.forwardW }],
    async tuner() {
      const now = { ...station, fault: station.forwardW ? station.fault : "null-packets" };
      await pause(clock, 3000);
      if (now.fault === "busy-tuner") return readingsOf({}, "the tuner is busy");
      const multiplex = new Multiplex();
      multiplex.push(new SimulatedMultiplex(now).next());
      return readingsOf({ ...valuesOf(multiplex, true), ...station.override });
    },
  };
  for (const [name, meter] of Object.entries(config.transmitters.tx.meters)) {
    meter.driver = { ...meter.driver, create: () => ({ read: reads[name] }) };
  }
  const daemon = await startDaemon(config, { log: silentLog(), clock });
  onTestFinished(() => daemon.stop());
  const events = [];
  daemon.alarms.on("event", (event) => events.push(event));
  await clock.advance(10_000);
  return {
    events,
    status: () => transmitterStatus(daemon.monitor.transmitters.get("tx"), daemon),
    /** Changes the station, lets time pass, and gives the events of that time. */
    async after(change, seconds = 100) {
      const before = events.length;
      Object.assign(station, change);
      await clock.advance(seconds * 1000);
      return events.slice(before).map(({ type, severity, alarm }) => `${type} ${severity} ${alarm}`);
    },
  };
}

describe("no_program", () => {
  test.each(["1s", "10min"])(
    "is raised within a period and a delay with power read every %s, and clears",
    async (every) => {
      const { after, events } = await watch({}, every);
      expect(await after({ fault: "lost-programme" }, 35)).toEqual(["raised critical no_program"]);
      expect(events[0].message).toMatch(/RF is up.*programme 3 sends no pictures.*74\.790\(g\)\(3\).*74\.763\(d\)/);
      expect(await after({ fault: undefined })).toEqual(["cleared critical no_program"]);
    },
  );

  test("one bad sample raises nothing", async () => {
    const { after, status } = await watch();
    await after({ fault: "scrambled" }, 24);
    expect(status().readings.program_present.value).toBe(0);
    expect(await after({ fault: undefined })).toEqual([]);
  });

  test("a busy tuner neither raises it nor clears it", async () => {
    const { after } = await watch();
    expect(await after({ fault: "busy-tuner" }, 300)).toEqual([]);
    expect(await after({ fault: "scrambled" })).toEqual(["raised critical no_program"]);
    expect(await after({ fault: "busy-tuner" }, 300)).toEqual([]);
  });

  test.each(["1s", "1min"])("going off the air and back is off_air alone, with power read every %s", async (every) => {
    const { after } = await watch({}, every);
    expect(await after({ forwardW: 0 }, 200)).toEqual(["raised critical off_air"]);
    expect(await after({ forwardW: 500 }, 200)).toEqual(["cleared critical off_air"]);
  });

  test("is raised with no word on the RF, and does not claim that it is up", async () => {
    const { after, events } = await watch({
      meters: { tuner: { driver: "transport-stream", url: "http://tuner.invalid/" } },
    });
    expect(await after({ fault: "null-packets" })).toEqual(["raised critical no_program"]);
    expect(events[0].message).toMatch(/There is nothing to watch.*Check the transmitter/);
  });

  test("under 480 lines is a warning, which an unknown size does not clear", async () => {
    const { after } = await watch();
    expect(await after({ override: { video_height: { value: 240, quality: "above" } } })).toEqual([]);
    expect(await after({ lines: 464, override: {} })).toEqual(["raised warning no_program"]);
    expect(await after({ override: { video_height: undefined } })).toEqual([]);
    expect(await after({ lines: 480, override: {} })).toEqual(["cleared warning no_program"]);
  });
});

describe("wrong_identity", () => {
  test.each([
    [{ tsid: 0x1234 }, /TSID is 4660 \(0x1234\), not 4661 \(0x1235\)\. .*74\.783/],
    [{ override: { vct_tsid: { value: 1 } } }, /TSID in the virtual channel table is 1 /],
    [{ shortName: "KXYZ" }, /short name is "KXYZ", not "k27ab"/],
    [{ fault: "no-psip" }, /no virtual channel is listed/],
  ])("is raised by %j", async (change, why) => {
    const { after, events } = await watch();
    expect(await after(change)).toEqual(["raised warning wrong_identity"]);
    expect(events[0].message).toMatch(why);
  });

  test("is cleared by the right identity, and not by the lack of any", async () => {
    const { after } = await watch();
    await after({ fault: "wrong-identity" });
    expect(await after({ fault: "null-packets" })).toEqual(["raised critical no_program"]);
    expect(await after({ fault: undefined })).toContain("cleared warning wrong_identity");
  });

  test("is not judged where none is configured", async () => {
    const { after } = await watch({ tsid: undefined, shortName: undefined });
    expect(await after({ fault: "wrong-identity" })).toEqual([]);
  });
});

test.each([{ licensedErp: "15 kW" }, { antennaGain: 30 }])(
  "with %j, low power says what the contour lost",
  async (keys) => {
    const { after, events, status } = await watch({ haat: "300 m", ...keys });
    const fullKm = expect.closeTo(55.55, 1);
    expect(status().contour).toEqual({ fieldDbu: 51, licensedKm: fullKm, measuredKm: fullKm });
    expect(await after({ forwardW: 250 }, 10)).toEqual(["raised warning forward_power"]);
    expect(events[0].message).toMatch(
      /51 dBu contour .* has lost 3\.\d km: it is at 5\d\.\d km, against 55\.6 km licensed/,
    );
    await after({ forwardW: 1 }, 2);
    expect(status().readings.contour_distance).toMatchObject({ value: 0, unit: "km", text: "licensed 55.6 km" });
  },
);

test("a short name that stays unreadable beside a programme is an alarm, where one is to be checked", async () => {
  const damaged = { override: { short_name: undefined } };
  const { after, events } = await watch();
  expect(await after(damaged, 300)).toEqual(["raised warning reading_unknown"]);
  expect(events[0].message).toContain("short_name");
  expect([await after({ fault: "busy-tuner" }), await after({ fault: undefined }, 300)]).toEqual([[], []]);
  expect(await after({ override: {} })).toEqual(["cleared warning reading_unknown"]);
  expect(await (await watch({ shortName: undefined })).after(damaged, 300)).toEqual([]);
});
