import { describe, expect, test } from "vitest";
import { judge } from "../../src/spectrum/judge.js";
import { modelled, STRINGENT, SWEEP } from "../support/analyzers.js";

describe.each(["stringent", "simple"])("against the %s mask", (mask) => {
  test.each([2, 7, 27, 36])("a healthy station on channel %i passes by 4 dB", (channel) => {
    const { station, frontEnd } = modelled({ channel });
    const span = { startHz: station.centreHz - 9.5e6, stopHz: station.centreHz + 9.5e6 };
    const result = judge(frontEnd.trace({ ...SWEEP, ...span }), { channel, mask });
    expect(result.verdict).toBe("pass");
    expect(result.marginDb).toBeGreaterThan(4);
    expect(result.channelPowerDbm).toBeCloseTo(-5, 0);
  });

  test.each(["overdrive", "filter-drift", "spur"])("%s clearly fails, and passes once put right", (fault) => {
    const { station, frontEnd } = modelled();
    station.set(fault, true);
    const { verdict, worst } = judge(frontEnd.trace(SWEEP), { channel: 27, mask });
    expect(verdict).toBe("fail");
    expect(worst.marginDb).toBeLessThan(-3);
    expect(Math.abs(worst.attenuationDb - station.attenuationDb(worst.centreHz))).toBeLessThan(0.5);
    station.set(fault, false);
    expect(judge(frontEnd.trace(SWEEP), { channel: 27, mask }).verdict).toBe("pass");
  });
});

test("the meters follow icing and going off the air", () => {
  const { station, frontEnd } = modelled();
  expect(station.meters().forwardW / 500).toBeCloseTo(1, 1);
  station.set("icing", true);
  const { forwardW, reflectedW } = station.meters();
  const reflection = Math.sqrt(reflectedW / forwardW);
  expect((1 + reflection) / (1 - reflection)).toBeCloseTo(1.8, 1);
  station.set("off-air", true);
  expect(station.meters()).toMatchObject({ forwardW: 0, reflectedW: 0 });
  expect(judge(frontEnd.trace(SWEEP), STRINGENT).verdict).toBe("no-signal");
});

test("a neighbour shows as another station", () => {
  const { frontEnd } = modelled({ neighbours: [{ channel: 28, relativeDb: -10 }] });
  const [other] = judge(frontEnd.trace(SWEEP), STRINGENT).otherStations;
  expect(other).toEqual({ channel: 28, relativeDb: expect.closeTo(-10, 0) });
});

test("the analyzer's noise follows RBW and attenuation", () => {
  const { frontEnd } = modelled({}, { terminated: true });
  const floorDb = (request) => frontEnd.trace({ ...SWEEP, average: 1e4, ...request }).levelDb[9];
  expect(floorDb({ attenuationDb: 20 }) - floorDb({})).toBeCloseTo(10, 1);
  expect(floorDb({ rbwHz: 300e3 }) - floorDb({})).toBeCloseTo(10, 1);
});

test("an overdriven analyzer makes shoulders of its own, which fall 2 dB for each dB of attenuation", () => {
  const { frontEnd } = modelled({}, { inputDbm: 12 });
  const [hot, cooler] = [10, 15].map((attenuationDb) => frontEnd.trace({ ...SWEEP, attenuationDb }));
  const skirtDb = (trace) => judge(trace, STRINGENT).bands.find((band) => band.offsetMhz === 2.75).attenuationDb;
  expect([hot.overloaded, cooler.overloaded]).toEqual([true, false]);
  expect(skirtDb(cooler) - skirtDb(hot)).toBeCloseTo(10, 0);
});
