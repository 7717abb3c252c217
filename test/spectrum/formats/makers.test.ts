import { describe, expect, test } from "vitest";
import { readResponse, readSpectrum, readTraceFile } from "../../../src/spectrum/formats/index.js";
import { rowsOf, station, traceOf } from "../synthetic.js";
import { WRITERS } from "./writers.js";

const ROWS = rowsOf(traceOf([station(27)], { fromMhz: 547, toMhz: 550, stepHz: 25e3 }));
const read = (text, options = {}) => readSpectrum(Buffer.from(text), { name: "t", ...options });
const SAVED = {
  "as written": (text) => text,
  "in UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "in Windows-1252 with bare CRs": (text) => Buffer.from(text.replaceAll("\n", ""), "latin1"),
  "in lower case, under a title": (text) => `Pine Ridge, March\n\n${text.toLowerCase()}`,
};

describe.each(Object.entries(WRITERS))("%s", (_, { states, write }) => {
  const { format, unit = null, rbwHz = null, detector = null, offsetDb = 0 } = states;

  test.each(Object.entries(SAVED))("%s", (_, save) => {
    const file = read(save(write(ROWS)));
    expect(file).toMatchObject({ format, cutShort: undefined, trace: { unit, rbwHz, detector } });
    expect(rowsOf({ ...file.trace, levelDb: file.trace.levelDb.map((db) => db - offsetDb) })).toEqual(ROWS);
  });

  test("with nothing unreadable, says nothing of it", () => {
    expect(read(write(ROWS)).warnings.join()).not.toMatch(/could not be read/);
  });

  if (states.counted) {
    test("cut short", () => {
      const text = write(ROWS);
      expect(read(text.slice(0, text.length * 0.7)).cutShort).toMatch(/holds \d+ of the 120 points/);
    });
  }
});

test("a VNA Master's table names its parameter in the header", () => {
  const saved = (parameter) =>
    Buffer.from(
      `! S-PARAMETER,${parameter}\n! GATING,OFF\nPNT,TR1.FREQ.GHZ,TR1.LOG MAG.dB\n` +
        ROWS.map(([hz], i) => `${i + 1},  ${hz / 1e9},${(-3 - i / 100).toExponential(6)}\n`).join(""),
    );
  expect(readResponse(saved("S21"), { name: "t" }).frequencyHz[0]).toBe(ROWS[0][0]);
  expect(() => readResponse(saved("S11"), { name: "t" })).toThrow(/a reflection/);
  expect(() => read(saved("S21"))).toThrow(/not a spectrum/);
});

test("flags override the file", () => {
  const { trace } = read(WRITERS.siglent.write(ROWS), { rbwHz: 1e3, detector: "rms", unit: "dBmV" });
  expect(trace).toMatchObject({ rbwHz: 1e3, detector: "rms", unit: "dBmV" });
});

test("a chosen trace has its own detector, and an unused or absent one is refused", () => {
  const text =
    "Type;FSW;\nRBW;10;kHz\nTrace;1;\nDetector;RMS;\nValues;2;\n5e8;-1\n6e8;-2\nTrace;2;\nDetector;AUTOPEAK;\nValues;2;\n5e8;-3;-9\n6e8;-4;-9\n";
  expect(read(text).warnings.join()).toMatch(/2 traces, and number 1/);
  expect(read(text, { trace: 2 }).trace).toMatchObject({
    detector: "peak",
    rbwHz: 10e3,
    levelDb: Float64Array.of(-3, -4),
  });
  expect(() => read(text, { trace: 3 })).toThrow(/holds 2 traces/);
  expect(() => read(WRITERS["x-series"].write(ROWS), { trace: 1 })).toThrow(/only blanks/);
});

test("sweeps are averaged in power, less those that lack the point", () => {
  const text = ["-10, -1.#J, nan, nan", "-20, -30, -inf, -inf"]
    .map((levels) => `2025-03-01, 10:00:00, 5000, 8000, 1000, 8, ${levels}\n`)
    .join("");
  expect([...read(text).trace.levelDb]).toEqual([expect.closeTo(-12.596, 3), -30, NaN]);
  expect([...read(text, { trace: 2 }).trace.levelDb]).toEqual([-20, -30, NaN]);
});

test("Signal Hound's min/max detector is a peak detector", () => {
  const { trace } = read("Frequency (MHz),Amplitude Min(mW),Amplitude Max(mW)\n500,1e-6,1e-3\n501,1e-6,1e-4\n");
  expect([trace.detector, ...trace.levelDb]).toEqual(["peak", -30, -40]);
});

describe("responses", () => {
  const response = (text) => readResponse(Buffer.from(text), { name: "r" });

  test.each([
    "# MHz S DB R 50\n500 -9 0 -20 0 -7 0 -9 0 ! first, of two\n600 -9 0 -40 0 -7 0 -9 0\n",
    "! made up\n# r 75 ma s\n0.5\t1 0 0.1 45 1 0 1 0\n0.6\t1 0 0.01 45 1 0 1 0\n0.5 1 0.1 30 0.2\n",
    "# HZ S RI R 50\n5e8 1 0 0,06 0,08 0 0 0 0\n6e8 1 0 0 -0,01 0 0 0 0\n",
    "[Version] 2.0\n# kHz S DB\n[Two-Port Data Order] 12_21\n[Network Data]\n500000 0 0 -7 0 -20 0 0 0\n600000 0 0 -7 0 -40 0 0 0\n[End]\n",
    "! FILETYPE CSV\n! DATA Freq,S21\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN\n500000000,-20\n600000000,-40\nEND\n",
    "Freq (MHz),S11 (dB),S21 (dB)\n500,-3,-20\n600,-4,-40\n",
    "MHz,Insertion loss (dB)\n500,20\n600,40\n",
  ])("%j is a response and not a spectrum", (text) => {
    expect(response(text).frequencyHz).toEqual(Float64Array.of(5e8, 6e8));
    expect([...response(text).gainDb]).toEqual([expect.closeTo(-20, 6), expect.closeTo(-40, 6)]);
    expect(() => read(text)).toThrow(/S21, which is a response and not a spectrum/);
    expect(readTraceFile(Buffer.from(text), { name: "r" }).trace.unit).toBe("dB");
  });

  test.each([
    ["# MHz S DB R 50\n500 -9 0\n600 -9 0\n", /two-port file has nine/],
    ["# MHz Z MA R 50\n500 1 0 1 0 1 0 1 0\n", /other parameters/],
    ["Freq (MHz),S11 (dB)\n500,-3\n600,-4\n", /a reflection/],
    ["! FILETYPE CSV\n! DATA Freq,S21\n! DATA UNIT Degrees\nBEGIN\n5e8,20\n6e8,40\nEND\n", /holds phase/],
  ])("%j is refused", (text, message) => {
    expect(() => response(text)).toThrow(message);
  });
});

test.each([
  ["540000000, 545000000, 1000000.00", "hackrf-sweep"],
  ["540000000.0, 545000000.0, 1000000.0", "soapy-power"],
])("whole seconds and %s are from %s", (hop, format) => {
  expect(read(`2026-01-02, 03:04:05, ${hop}, 20, -1, -2, -3, -4, -5\n`).format).toBe(format);
});

describe.each([
  ["a plain table", (rows) => `Frequency,Level\n${rows.join("\n")}\n`],
  ["a table with no heading", (rows) => `${rows.join("\n")}\n`],
  ["an X-Series file", (rows) => `Swept SA\nDATA\n${rows.join("\n")}\n`],
])("a stray word in %s is named", (_, write) => {
  test.each(["HZ,oops", "HZ,DB oops", "oops,DB", "xHZ,DB", "oops,HZ,DB", "HZ oops,DB"])("%s", (spoilt) => {
    for (const at of [0, ROWS.length - 1]) {
      const row = spoilt.replace("HZ", ROWS[at][0]).replace("DB", ROWS[at][1]);
      expect(read(write(ROWS.with(at, row))).warnings.join()).toContain(`("${row}") could not be read`);
    }
  });
});

test.each([
  "2026-01-02, 03:04:05, x540000000, 542000000, 1000000, 20, -1, -2\n2026-01-02, 03:04:05, 542000000, 544000000, 1000000, 20, -1, -2\n",
  "2026-01-02, 03:04:05, 540000000, 543000000, 1000000, 20, oops, -2, -3\n",
  "# Hz S DB R 50\nx1e6 0 0 -1 0 0 0 0 0\n2e6 0 0 -1 0 0 0 0 0\n3e6 0 0 -1 0 0 0 0 0\n",
])("a stray word in the first row of %j is named", (text) => {
  expect(readTraceFile(Buffer.from(text), { name: "t" }).warnings.join()).toMatch(/could not be read/);
});
