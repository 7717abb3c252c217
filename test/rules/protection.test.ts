import { describe, expect, test } from "vitest";
import { coChannelThresholdDb, relationOf, screenPlaces } from "../../src/rules/protection.js";

const pairing = (more) => ({
  channel: 27,
  mask: "simple",
  otherChannel: 28,
  otherClass: "lptv",
  analog: false,
  ...more,
});
const place = (desiredDbu, duDb, population = 1) => ({
  name: "",
  population,
  desiredDbu,
  undesiredDbu: desiredDbu - duDb,
});
const stateAt = (more, desiredDbu, duDb) => screenPlaces(pairing(more), [place(desiredDbu, duDb)]).places[0].state;

function expectThreshold(more, thresholdDb, desiredDbu = 80.1) {
  expect(stateAt(more, desiredDbu, thresholdDb)).toBe("protected");
  expect(stateAt(more, desiredDbu, thresholdDb - 0.01)).toBe("interference");
}

describe("each D/U threshold, on it and just under", () => {
  test.each([
    ["simple", 28, false, -7],
    ["simple", 26, false, -7],
    ["stringent", 28, false, -12],
    ["stringent", 26, false, -12],
    ["full-service", 28, false, -28],
    ["full-service", 26, false, -26],
    ["simple", 28, true, 10],
    ["stringent", 26, true, 0],
    ["full-service", 28, true, 0],
    ["simple", 27, false, 15],
    ["full-service", 27, true, 34],
  ])("%s mask on 27 into %i (analog: %s) is %i dB", (mask, otherChannel, analog, thresholdDb) => {
    expectThreshold({ mask, otherChannel, analog }, thresholdDb);
  });

  test.each([
    [27, 41, 23],
    [27, 45, 16.75],
    [27, 52.9, 15.24],
    [27, 53, 15],
    [9, 36, 23],
    [9, 48, 15],
    [4, 28, 23],
    [4, 40, 15],
  ])("co-channel on %i at %f dBu is %f dB", (channel, desiredDbu, thresholdDb) => {
    expectThreshold({ channel, otherChannel: channel, otherClass: "full-power" }, thresholdDb, desiredDbu);
  });

  test("the signal-to-noise term steps at both of its ends", () => {
    const thresholds = [16, 16.0001, 27.9999, 28].map((snrDb) => coChannelThresholdDb(snrDb).toFixed(2));
    expect(thresholds).toEqual(["23.00", "22.69", "15.23", "15.00"]);
  });

  test("an LPTV station's S/N is from the noise, not from its protected contour", () => {
    expectThreshold({ otherChannel: 27 }, 15.38, 51);
  });

  test.each(
    Object.entries({
      28: -24,
      32: -28,
      27: -30,
      33: -34,
      26: -34,
      34: -25,
      23: -35,
      37: -43,
      22: -32,
      38: -43,
      44: -33,
      45: -31,
    }),
  )("the taboo from %s into analog 30 is %i dB, and there is none into digital", (channel, thresholdDb) => {
    expectThreshold({ channel: Number(channel), otherChannel: 30, analog: true }, thresholdDb);
    expect(stateAt({ channel: Number(channel), otherChannel: 30 }, 80, -90)).toBe("protected");
  });
});

test.each([
  [4, 5],
  [6, 7],
  [13, 14],
  [12, 14],
  [7, 9],
  [25, 30],
])("channels %i and %i have no ratio either way round, even into analog", (one, other) => {
  expect(relationOf(pairing({ channel: one, otherChannel: other, analog: true }))).toBe("none");
  expect(relationOf(pairing({ channel: other, otherChannel: one, analog: true }))).toBe("none");
});

test.each([
  ["full-power", false, [28, 36, 41]],
  ["class-a", false, [43, 48, 51]],
  ["lptv", false, [43, 48, 51]],
  ["translator", false, [43, 48, 51]],
  ["full-power", true, [47, 56, 64]],
  ["lptv", true, [62, 68, 74]],
])("%s (analog: %s) serves from %j dBu", (otherClass, analog, fields) => {
  [6, 13, 14].forEach((channel, band) => {
    const more = { channel, otherChannel: channel, otherClass, analog };
    expect(stateAt(more, fields[band], 0)).toBe("interference");
    expect(stateAt(more, fields[band] - 0.01, 0)).toBe("not-served");
  });
});

describe("population", () => {
  test.each([
    ["full-power", 500],
    ["class-a", 500],
    ["lptv", 2000],
    ["translator", 2000],
  ])("%s must lose under %i in 100,000 served", (otherClass, limit) => {
    const losing = (lost) =>
      screenPlaces(pairing({ otherClass }), [place(60, -8, lost), place(60, 0, 100_000 - lost), place(20, -40, 9e6)]);
    expect(losing(limit - 1)).toMatchObject({ verdict: "pass", servedPopulation: 100_000, reduceByDb: null });
    expect(losing(limit)).toMatchObject({ verdict: "fail", lostPercent: limit / 1000, reduceByDb: 1 });
  });

  test("the cut that passes wins back only as many as it must", () => {
    const places = [place(60, -30, 10), place(60, -9.25, 15), place(60, -8, 100), place(60, 0, 875)];
    const cut = (db) =>
      screenPlaces(
        pairing(),
        places.map((each) => ({ ...each, undesiredDbu: each.undesiredDbu - db })),
      );
    expect([cut(0).reduceByDb, cut(2.2).verdict, cut(2.3).verdict]).toEqual([2.3, "fail", "pass"]);
  });

  test("nobody served is no pass", () => {
    expect(screenPlaces(pairing(), [place(40, 0, 500)])).toMatchObject({ verdict: "inconclusive", lostPercent: null });
  });
});
