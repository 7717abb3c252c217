import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { akimaSurface } from "../../src/rules/akima.js";
import { aroundCircle, contourOn, outline } from "../../src/rules/contour-map.js";
import { contourWarnings, greatestErpW, protectedContour } from "../../src/rules/contour.js";
import { destination, parsePosition, positionWarning } from "../../src/rules/position.js";

const km = (channel, erpW, haatM) => protectedContour(channel, erpW, haatM).distanceKm;

describe("the distance", () => {
  // From the FCC's program: github.com/FCC/contours-api-node, commit b9c92eaa.
  test.each([
    [2, 3000, 30, 30.933],
    [5, 50, 200, 29.364],
    [6, 3000, 1600, 99.09],
    [7, 3000, 30, 28.696],
    [10, 300, 450, 53.435],
    [13, 1, 90, 7.254],
    [14, 15000, 30, 29.083],
    [27, 15000, 300, 55.551],
    [36, 1000, 1550, 63.069],
    [20, 0.1, 30, 1.712],
    [30, 170, 50, 13.783],
  ])("channel %i, %f W at %i m is the FCC's %f km", (channel, erpW, haatM, wantKm) => {
    expect(Math.abs(km(channel, erpW, haatM) - wantKm)).toBeLessThan(haatM > 1524 ? 0.12 : 0.01);
  });

  test("the field changes between channels 6 and 7, and 13 and 14", () => {
    const fields = [2, 6, 7, 13, 14, 69].map((channel) => protectedContour(channel, 1000, 100).fieldDbu);
    expect(fields).toEqual([43, 43, 48, 48, 51, 51]);
  });

  test("height and power are held at the curves' limits, with a warning only beyond them", () => {
    expect(km(27, 1000, -50)).toBe(km(27, 1000, 30));
    expect(km(27, 1000, 31)).toBeGreaterThan(km(27, 1000, 30));
    expect(km(27, 1000, 1700)).toBe(km(27, 1000, 1600));
    expect(km(27, 1000, 1599)).toBeLessThan(km(27, 1000, 1600));
    expect(km(27, 0.01, 100)).toBe(km(27, 0.1, 100));
    expect(km(27, 0, 100)).toBe(0);
    expect([...contourWarnings(0.1, 30), ...contourWarnings(0.1, 1600)]).toEqual([]);
    expect([contourWarnings(0.09, 30), contourWarnings(1, 29.9), contourWarnings(1, 1601)].flat()).toHaveLength(3);
  });

  test("more power reaches farther, over the whole range", () => {
    const [channel, haatM] = [fc.integer({ min: 2, max: 69 }), fc.integer({ min: 0, max: 1700 })];
    fc.assert(
      fc.property(channel, haatM, fc.integer({ min: 0, max: 63 }), (channel, haatM, downDb) => {
        const erpW = greatestErpW(channel) / 10 ** (downDb / 10);
        return km(channel, erpW, haatM) > km(channel, erpW * 0.8, haatM);
      }),
    );
  });
});

test("Akima's surface is exact on a saddle, and does not overshoot at a step", () => {
  const axis = [0, 1, 3, 4, 7, 8];
  const sampled = (f) =>
    akimaSurface(
      axis,
      axis,
      axis.map((x) => axis.map((y) => f(x, y))),
    );
  const saddle = sampled((x, y) => 2 * x - y + x * y);
  expect(saddle(2.2, 5.1)).toBeCloseTo(4.4 - 5.1 + 11.22, 9);
  expect(saddle(-0.5, 8.5)).toBeCloseTo(-1 - 8.5 - 4.25, 9);
  const step = sampled((x) => (x > 3 ? 1 : 0));
  expect([step(2.5, 2), step(3.5, 2), step(4.5, 2)]).toEqual([0, 0.5, 1]);
});

describe("radials", () => {
  const station = { channel: 27, erpW: 8000 };

  test("half the field is a quarter of the power, and a null keeps the least distance", () => {
    expect(contourOn(station, { azimuthDeg: 0, haatM: 200, relativeField: 0.5 }).distanceKm).toBe(km(27, 2000, 200));
    expect(contourOn(station, { azimuthDeg: 0, haatM: 200, relativeField: 0 }).distanceKm).toBe(km(27, 0.1, 200));
  });

  test("values run straight between radials, across north too", () => {
    const given = [
      [350, 100],
      [10, 200],
      [180, 30],
    ];
    expect([350, 0, 5, 10, 95].map((at) => aroundCircle(given, at))).toEqual([100, 150, 175, 200, 115]);
    expect(aroundCircle([[90, 7]], 200)).toBe(7);
  });

  test("the outline keeps a radial that falls between whole degrees", () => {
    const points = outline(station, [{ azimuthDeg: 22.5, haatM: 200, relativeField: 1 }]);
    expect(points.slice(22, 25).map((point) => point.azimuthDeg)).toEqual([22, 22.5, 23]);
  });
});

describe("positions", () => {
  test("Flinders Peak to Buninyong, Geoscience Australia's worked geodesic, ends within a metre", () => {
    const from = parsePosition("37 57 03.72030 S 144 25 29.52440 E");
    const want = parsePosition("37 39 10.15610 S 143 55 35.38390 E");
    const got = destination(from, 306 + 52 / 60 + 5.37 / 3600, 54.972271);
    expect(got.latitudeDeg).toBeCloseTo(want.latitudeDeg, 5);
    expect(got.longitudeDeg).toBeCloseTo(want.longitudeDeg, 5);
  });

  test.each([
    "39.5,-105.25",
    "39.5 \u2212105.25",
    "39-30-00.0 N 105-15-00.0 W",
    `39°30'0"N, 105°15'0"W`,
    "39.5n 105.25w",
  ])("reads %s", (text) => expect(parsePosition(text)).toEqual({ latitudeDeg: 39.5, longitudeDeg: -105.25 }));

  test.each(["-105.25,39.5", "39.5", "39 61 0 N 105 0 0 W", "39.5 N -105 W", "39,181", ""])("refuses %j", (text) => {
    expect(parsePosition(text)).toBeUndefined();
  });

  test("warns of a lost minus sign, but not in Guam", () => {
    expect(positionWarning(parsePosition("39.5,105.25"))).toMatch(/negative/);
    expect(positionWarning(parsePosition("13.4,144.7"))).toBeUndefined();
  });
});
