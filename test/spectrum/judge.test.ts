import { describe, expect, test } from "vitest";
import { judge } from "../../src/spectrum/judge.js";
import { block, spur, station, TO_ATTENUATION_DB, TOP_DB, traceOf } from "./synthetic.js";

const healthy = station(27);
const overdriven = station(27, { shoulderDb: 30 });
const judged = (sources, shape = {}, options = {}) =>
  judge(traceOf(sources, shape), { channel: 27, mask: "stringent", ...options });
const bandAt = (result, offsetMhz) => result.bands.find((band) => band.offsetMhz === offsetMhz);
const outcome = (result) => [result.verdict, ...result.reasons.map((reason) => reason.code)].join(" ");
const response = (...points) => ({
  frequencyHz: Float64Array.from(points, ([mhz]) => mhz * 1e6),
  gainDb: Float64Array.from(points, ([, db]) => db),
});

describe("powers", () => {
  test("a healthy station passes by the margin of its shoulder", () => {
    const result = judged([healthy]);
    expect(outcome(result)).toBe("pass");
    expect(result.channelPowerDbm).toBeCloseTo(-20, 2);
    expect(result.bands).toHaveLength(28);
    expect(result.marginDb).toBeCloseTo(42 + TO_ATTENUATION_DB - 47, 2);
    expect(result.marginIsLowerBound).toBe(false);
  });

  test.each([
    [47.05, "pass"],
    [46.95, "fail violation"],
  ])("a shoulder %s dB down is %s", (attenuationDb, expected) => {
    expect(outcome(judged([station(27, { shoulderDb: attenuationDb - TO_ATTENUATION_DB })]))).toBe(expected);
  });

  test("a spur counts by its own power, wherever it is", () => {
    expect(outcome(judged([healthy, spur(560.7, 78)]))).toBe("pass");
    const { verdict, worst } = judged([healthy, spur(560.7, 66)]);
    expect([verdict, worst.offsetMhz]).toEqual(["fail", 6.75]);
    expect(worst.attenuationDb).toBeCloseTo(66, 0);
  });

  test("uneven spacing gives the same bands", () => {
    const fine = traceOf([healthy], { stepHz: 2500 });
    const keep = (_, i) => fine.frequencyHz[i] < 552e6 || i % 2 === 0;
    const uneven = { ...fine, frequencyHz: fine.frequencyHz.filter(keep), levelDb: fine.levelDb.filter(keep) };
    const result = judge(uneven, { channel: 27, mask: "stringent" });
    expect(outcome(result)).toBe("pass");
    expect(bandAt(result, 1.25).attenuationDb).toBeCloseTo(bandAt(result, -1.25).attenuationDb, 1);
  });

  test.each([
    [{ unit: "dBuV" }, -126.99],
    [{ unit: "dBmV" }, -66.99],
    [{ unit: "dB" }, null],
    [{ unit: null }, null],
    [{ rbwHz: null }, null],
  ])("absolute power with %j is %s", (settings, dbm) => {
    const result = judged([healthy], settings);
    expect(result.channelPowerDbm).toEqual(dbm && expect.closeTo(dbm, 2));
    expect(result.marginDb).toBeCloseTo(5.49, 1);
  });
});

describe("responses", () => {
  test("a sample response is taken out", () => {
    const notch = response([540, 0], [547.99, 0], [548, -20], [554, -20], [554.01, 0], [562, 0]);
    const notched = (mhz) => healthy(mhz) * (mhz > 548 && mhz < 554 ? 0.01 : 1);
    expect(judged([notched]).verdict).toBe("fail");
    const result = judged([notched], {}, { sampleResponse: notch });
    expect(outcome(result)).toBe("pass");
    expect(result.channelPowerDbm).toBeCloseTo(-20, 1);
  });

  test("a filter response is put in, and makes an estimate", () => {
    const filter = response([540, -10], [548, -10], [548.1, 0], [553.9, 0], [554, -10], [562, -10]);
    const result = judged([overdriven], {}, { filterResponse: filter });
    expect([result.verdict, result.estimate]).toEqual(["pass", true]);
    expect(result.marginDb).toBeCloseTo(40 + TO_ATTENUATION_DB - 47, 1);
    expect(result.warnings.join()).toMatch(/too few to follow/);
  });

  test("a response must cover what it corrects", () => {
    const short = response([546, 0], [556, 0]);
    const holed = response([540, 0], [557, 0], [558, NaN], [559, 0], [562, 0]);
    expect(outcome(judged([healthy], {}, { sampleResponse: short }))).toBe("inconclusive response");
    expect(outcome(judged([healthy], {}, { sampleResponse: holed }))).toBe("inconclusive response");
    expect(() => judged([healthy], {}, { sampleResponse: response([1, 0], [2, 0]) })).toThrow(
      /does not cover the channel/,
    );
  });
});

describe("the floor", () => {
  test("a high floor hides the mask, but not a fault above it", () => {
    expect(outcome(judged([healthy], { floorDb: 55 }))).toBe("inconclusive floor");
    expect(outcome(judged([overdriven], { floorDb: 55 }))).toBe("fail violation floor");
  });

  test("the scatter of one sweep of noise is not a violation", () => {
    const trace = traceOf([healthy], { floorDb: 55, stepHz: 30e3, rbwHz: 30e3 });
    for (let seed = 1; seed <= 40; seed++) {
      let state = seed * 7919;
      const levelDb = trace.levelDb.map(
        (db) => db + 10 * Math.log10(-Math.log((state = (state * 48271) % 2147483647) / 2147483647)),
      );
      const { bands } = judge({ ...trace, levelDb }, { channel: 27, mask: "stringent" });
      expect(
        bands.filter((band) => Math.abs(band.offsetMhz) > 3 && band.state === "fail"),
        `seed ${seed}`,
      ).toEqual([]);
    }
  });

  test("a margin at the floor is a lower bound", () => {
    const result = judged([healthy], { floorDb: 67 });
    expect([result.verdict, result.marginIsLowerBound, result.worstClear.nearFloor]).toEqual(["pass", true, false]);
  });

  test("a known floor is subtracted, at its own settings only", () => {
    const sources = [healthy, block(558, 558.5, 66)];
    const withFloor = (floor) =>
      judged(sources, { floorDb: 68, attenuationDb: 10 }, { noiseFloor: { levelDb: TOP_DB - 68, ...floor } });
    expect(bandAt(withFloor({ rbwHz: 10e3, attenuationDb: 10 }), 4.25).attenuationDb).toBeCloseTo(
      66 + TO_ATTENUATION_DB,
      1,
    );
    for (const wrong of [{ rbwHz: 30e3 }, { attenuationDb: 20 }, { levelDb: TOP_DB - 60 }]) {
      expect(withFloor(wrong).verdict).toBe("fail");
      expect(withFloor(wrong).warnings.join()).toMatch(/floor was not used/);
    }
  });
});

describe("what stands in the way of a pass", () => {
  test.each([
    [{ overloaded: true }, "overload", "inconclusive"],
    [{ detector: "peak" }, "detector", "inconclusive"],
    [{ detector: "max-hold" }, "detector", "inconclusive"],
    [{ rbwHz: null }, "rbw-unknown", "fail"],
    [{ rbwHz: 3e3 }, "sparse", "fail"],
    [{ fromMhz: 542.5 }, "narrow-span", "fail"],
  ])("%j is %s, and a fault under it is %s", (shape, code, withFault) => {
    expect(outcome(judged([healthy], shape))).toBe(`inconclusive ${code}`);
    expect(judged([overdriven], shape).verdict).toBe(withFault);
  });

  test("a wide RBW is not held against the first band", () => {
    const smeared = [healthy, block(554, 554.1, 10)];
    expect(outcome(judged(smeared, { rbwHz: 100e3 }))).toBe("inconclusive wide-rbw");
    expect(judged(smeared, { rbwHz: 30e3 }).verdict).toBe("fail");
  });

  test("missing points and absent rows leave their band unresolved", () => {
    const trace = traceOf([healthy]);
    const keep = (_, i) => i < 1710 || i > 1720;
    const blanked = { ...trace, levelDb: trace.levelDb.map((db, i) => (keep(db, i) ? db : NaN)) };
    const holed = { ...trace, frequencyHz: trace.frequencyHz.filter(keep), levelDb: trace.levelDb.filter(keep) };
    for (const damaged of [blanked, holed]) {
      const result = judge(damaged, { channel: 27, mask: "stringent" });
      expect([outcome(result), bandAt(result, 4.25).state]).toEqual(["inconclusive gap", "unresolved"]);
    }
  });
});

describe("no signal", () => {
  test("noise, a carrier and a neighbour's skirt are not TV", () => {
    expect(judged([]).verdict).toBe("no-signal");
    expect(judged([spur(551, 0)]).verdict).toBe("no-signal");
    const result = judged([station(28, { shoulderDb: 25, slopeDb: 2 })], { toMhz: 566 });
    expect([result.verdict, result.signal]).toEqual(["no-signal", "absent"]);
    expect(result.warnings[0]).toMatch(/TV signal on channel 28/);
  });

  test("a channel outside the trace is unknown, not empty", () => {
    expect(outcome(judged([healthy], {}, { channel: 40 }))).toBe("inconclusive not-covered");
  });
});

describe("neighbours", () => {
  test.each([10, 0, -30, -60])("one at %s dB is named, not blamed on us, and can be declared", (db) => {
    const sources = [healthy, station(28, { db, shoulderDb: 90 })];
    const result = judged(sources);
    expect([outcome(result), result.otherStations[0].channel]).toEqual(["inconclusive station", 28]);
    const declared = judged(sources, {}, { excludeChannels: [28] });
    expect([declared.verdict, declared.excludedChannels]).toEqual(["pass", [28]]);
  });

  test("one barely over the floor is not our emission", () => {
    const result = judged([healthy, station(29, { db: -48 })], { floorDb: 52, toMhz: 570 });
    expect(outcome(result)).toBe("inconclusive floor station");
  });

  test("a neighbour does not excuse the other shoulder or a spur", () => {
    expect(judged([overdriven, station(28)]).verdict).toBe("fail");
    expect(judged([healthy, station(28), spur(543.2, 40)], {}, { excludeChannels: [28] }).verdict).toBe("fail");
  });

  test("a declared channel that is empty is judged", () => {
    const result = judged([healthy, spur(558.2, 60)], {}, { excludeChannels: [28] });
    expect([result.verdict, result.excludedChannels]).toEqual(["fail", []]);
  });

  test("a neighbour's legal skirt may explain a miss", () => {
    const result = judged(
      [healthy, station(28, { shoulderDb: 40, slopeDb: 5 })],
      { toMhz: 566 },
      { excludeChannels: [28] },
    );
    expect(outcome(result)).toBe("inconclusive skirt");
  });

  test("with both sides excluded nothing is proved", () => {
    const sides = [26, 28].map((channel) => station(channel, { shoulderDb: 80 }));
    expect(outcome(judged([healthy, ...sides], {}, { excludeChannels: [26, 28] }))).toBe("inconclusive both-excluded");
  });
});

describe("a shared or mismatched feed line", () => {
  const stray = spur(546.25, 50);

  test("ripple alone, or other stations alone, do not excuse a spur in a strong sample", () => {
    expect(judged([station(27, { rippleDb: 6 }), stray]).verdict).toBe("fail");
    expect(judged([healthy, station(29), station(30), stray], { toMhz: 580 }).verdict).toBe("fail");
  });

  test.each([0, 15])("neighbours %s dB stronger that fill the trace leave the station on the air", (db) => {
    const sources = [healthy, station(26, { db }), station(28, { db })];
    const result = judged(sources, { fromMhz: 542.3, toMhz: 559.7 }, { excludeChannels: [26, 28] });
    expect([result.verdict, result.excludedChannels]).toEqual(["inconclusive", [26, 28]]);
  });

  test("an empty channel between two neighbours is still empty", () => {
    expect(judged([station(26), station(28)], { fromMhz: 542.3, toMhz: 559.7 }).verdict).toBe("no-signal");
  });

  test("a weak neighbour with both edges under shoulders is not our emission", () => {
    const sources = [healthy, station(28, { db: -42 }), station(29)];
    const result = judged(sources, { toMhz: 566 }, { excludeChannels: [28, 29] });
    expect([result.verdict, result.excludedChannels]).toEqual(["pass", [28, 29]]);
  });
});

describe("a window centred on a narrow emission", () => {
  test.each([
    ["a carrier on the line between two bands", spur(559, 74), 5],
    ["one 200 kHz wide", block(558.9, 559.1, 59.5), 5],
    ["a carrier at the strict end of a band on the slope", spur(556.45, 67.9), 2.45],
  ])("fails %s, though every band passes", (_, source, offsetMhz) => {
    const result = judged([station(27, { slopeDb: 25 }), source]);
    expect([outcome(result), result.windows]).toEqual(["fail violation", [result.worst]]);
    expect(result.worst.offsetMhz).toBeCloseTo(offsetMhz, 1);
    expect(result.bands.every((band) => band.state === "pass")).toBe(true);
  });

  test("gives the margin of a legal one", () => {
    const result = judged([healthy, spur(559, 77.5)], { floorDb: 100 });
    expect([result.verdict, result.marginDb]).toEqual(["pass", expect.closeTo(1.5, 0)]);
  });
});

describe("scans from an antenna", () => {
  const SCAN = { fromMhz: 524, toMhz: 590, stepHz: 25e3, rbwHz: 25e3, floorDb: 45 };
  const ON_AIR = [24, 27, 29, 30, 32];
  const band = (shape) => ON_AIR.map((channel, k) => station(channel, { db: -4 * k, ...shape }));
  const microphone = block(525, 525.2, 5);

  test.each([0, 0.15, 0.4, -0.9, 1.2])(
    "tuned %s MHz off, stations are inconclusive and empty channels no-signal",
    (shiftMhz) => {
      for (let channel = 24; channel <= 32; channel++) {
        const result = judged([...band({ shiftMhz, rippleDb: 8 }), microphone], SCAN, { channel });
        expect(result.verdict, `channel ${channel}`).toBe(ON_AIR.includes(channel) ? "inconclusive" : "no-signal");
        expect(result.otherStations.map((other) => other.channel)).toEqual(ON_AIR.filter((other) => other !== channel));
      }
    },
  );

  test("a common offset is named", () => {
    expect(judged(band({ shiftMhz: -1 }), SCAN).warnings[0]).toMatch(/about 1 MHz too low/);
  });

  test("a crowd of stations, or multipath alone, shows that a stray signal may be another's", () => {
    expect(outcome(judged([...band({}), microphone], SCAN))).toMatch(/^inconclusive .*antenna/);
    expect(outcome(judged([station(27, { rippleDb: 10 }), microphone], SCAN))).toMatch(/^inconclusive .*antenna/);
    expect(judged([healthy, microphone], SCAN).verdict).toBe("fail");
  });

  test("two high shoulders are ours even so", () => {
    const result = judged([...band({}), station(27, { shoulderDb: 22 }), microphone], SCAN);
    expect([result.verdict, Math.abs(result.worst.offsetMhz) < 3]).toEqual(["fail", true]);
  });

  test("one station off frequency is its own fault", () => {
    expect(judged([station(27, { shiftMhz: 0.4 })]).verdict).toBe("fail");
  });
});
