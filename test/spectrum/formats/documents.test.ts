import { describe, expect, test } from "vitest";
import { readSpectrum } from "../../../src/spectrum/formats/index.js";
import { rowsOf } from "../synthetic.js";
import { rfs, sdb2, sdb3 } from "./documents.js";

const read = (bytes, options = {}) => readSpectrum(bytes, { name: "t", ...options });
const range = (fromHz, db) => Array.from({ length: 9 }, (_, i) => [fromHz + i * 25e3, db - i]);
const sweep = (db) => [range(470e6, db), range(551e6, db - 20)];

describe.each([
  ["shure-sdb2", sdb2, { unit: "dBm", rbwHz: null }],
  ["shure-sdb3", sdb3, { unit: "dBm", rbwHz: 50e3 }],
  ["rtlsdr-scanner", rfs, { unit: "dB", rbwHz: 125e3 }],
])("%s", (format, write, trace) => {
  const bytes = write([sweep(-60), sweep(-70)]);

  test("joins a sweep's ranges, and averages sweeps in power", () => {
    expect(read(bytes)).toMatchObject({ format, traces: 2, warnings: [], trace: { ...trace, sweeps: 2 } });
    expect(read(bytes).trace.levelDb[9]).toBeCloseTo(-82.6, 1);
    expect(rowsOf(read(bytes, { trace: 2 }).trace)).toEqual(sweep(-70).flat());
  });

  test("says when it is cut short", () => {
    const { warnings } = read(bytes.subarray(0, format === "shure-sdb3" ? -30 : -140));
    expect(warnings.join()).toMatch(/cut short|ends part way/);
  });
});

test.each([sdb2, sdb3])("Workbench's mark for no data is a missing point", (write) => {
  expect(read(write([[range(470e6, -139)]])).trace.levelDb.slice(0, 3)).toEqual(Float64Array.of(-139, NaN, -141));
});

test("Workbench's peak holds stay out of the mean, and say what they are", () => {
  const bytes = sdb3([sweep(-70), sweep(-40)], { ids: [1, 0] });
  expect(rowsOf(read(bytes).trace)).toEqual(sweep(-70).flat());
  expect(read(bytes, { trace: 2 }).trace.detector).toBe("max-hold");
});

test("each of Workbench's antennas is a trace", () => {
  expect(rowsOf(read(sdb3([sweep(-70)], { curves: 2 }), { trace: 2 }).trace)).toEqual(sweep(-71).flat());
});

test("a sweep that fails its checksum is left out, with a warning", () => {
  const { trace, warnings } = read(sdb3([sweep(-70), sweep(-40)], { crc: 7 }));
  expect([trace.levelDb[0], warnings]).toEqual([-70, [expect.stringMatching(/failed the checksum/)]]);
});

test("RTLSDR Scanner before version 7 has one sweep, with no time", () => {
  const text = '["RTLSDR Scanner", {"Version": 6, "Spectrum": {"551.5": -40, "551.0": -Infinity, "552": -42}}]';
  expect(read(Buffer.from(text)).trace.levelDb).toEqual(Float64Array.of(NaN, -40, -42));
});
