import { expect, test } from "vitest";
import { MAX_FILE_BYTES, readSpectrum } from "../../../src/spectrum/formats/index.js";
import { rowsOf, station, traceOf } from "../synthetic.js";

const ROWS = rowsOf(traceOf([station(27)], { fromMhz: 547, toMhz: 550, stepHz: 10e3 }));
const read = (text, options = {}) => readSpectrum(Buffer.from(text), { name: "t", ...options });
const each = (write = (hz, db) => `${hz},${db}`, rows = ROWS) =>
  rows.map(([hz, db], i) => `${write(hz, db, i)}\n`).join("");
const comma = (value) => String(value).replace(".", ",");
const HEAD = "Frequency (Hz),Level (dBm)\n";

const FORMS = {
  "a byte-order mark": `\ufeff${HEAD}${each()}`,
  "UTF-16, big-endian with no mark": Buffer.from(HEAD + each((hz, db) => `${hz},\u2212${-db}`), "utf16le").swap16(),
  "Ctrl-Z and NULs at the end": `${each()}\x1a\0\0`,
  "no last line ending": each().trimEnd(),
  "semicolons and decimal commas": each((hz, db) => `${comma(hz / 1e6)};${comma(db)}`),
  "tabs and decimal commas": each((hz, db) => `${comma(hz / 1e6)}\t${comma(db)}`),
  "spaces and decimal commas": each((hz, db) => `  ${comma(hz / 1e6)}   ${comma(db)}`),
  "spaces in headings and between columns": `# Frequency (kHz) Level (dBm)\n${each((hz, db) => `${hz / 1e3} ${db}`)}`,
  "a comma and a tab": each((hz, db) => `${hz},\t${db}`),
  "quoted thousands": each((hz, db) => `"${hz.toLocaleString("en-US")}","${db}"`),
  "bare thousands": each((hz, db) => `${hz.toLocaleString("en-US")},${db.toFixed(2)}`),
  "thousands with points": each((hz, db) => `${hz.toLocaleString("en-US").replaceAll(",", ".")};${comma(db)}`),
  "thousands with spaces": each((hz, db) => `${hz.toLocaleString("en-US").replaceAll(",", "\u202f")};${comma(db)}`),
  "quoted decimal commas": each((hz, db) => `"${comma(hz / 1e6)}","${comma(db)}"`),
  "bare decimal commas under two headings": `MHz,dBm\n${each((hz, db) => `${comma(hz / 1e6)},${comma(db)}`)}`,
  "bracketed negatives": each((hz, db) => `${hz},(${-db})`),
  "unstated kHz": each((hz, db) => `${hz / 1e3},${db}`),
  "unstated GHz": each((hz, db) => `${hz / 1e9},${db}`),
  "units in the cells": each((hz, db, i) => `${i % 2 ? `${hz / 1e6} MHz` : `${hz / 1e3}kHz`},${db} dBm`),
  "units in spaced cells": each((hz, db) => `${hz / 1e6} MHz ${db} dBm`),
  "a row of units": `FREQ,AMPL\nGHZ,DBM\n${each((hz, db) => `${hz / 1e9},${db}`)}`,
  "titles, blank rows and a footer": `Ridge site,\n2025,3\nTaken by,Pat\n,\n${HEAD}\n${each((hz, db) => `${hz},${db}\n`)}\nMax,-47.2\n300 points\n`,
  "numbers hard against the data": `2025,12\n${each()}300,5\n`,
  "a table of markers": `Marker Hz,dBm\n548000000,-3\n549000000,-4\n549500000,-4\n${HEAD}${each()}`,
  "a heading on every page": each((hz, db, i) => `${i % 50 ? "" : HEAD}${hz},${db}`),
  "a comment near the end": each((hz, db, i) => `${i === 298 ? "# battery low\n" : ""}${hz},${db}`),
  "extra columns": `No.,Time,Limit (dBm),Level,Freq,Note\n${each((hz, db, i) => `${i},10:00,${-60 - i},${db},${hz},"ok, fine"`)}`,
  "unnamed row numbers and a constant": each((hz, db, i) => `${i + 1},${hz},50,${db}`),
  "row numbers with no heading of their own": `freq level\n${each((hz, db, i) => `${i + 1} ${hz} ${db}`)}`,
  "the level first": each((hz, db) => `${db},${hz}`),
  "falling order": each(undefined, ROWS.toReversed()),
  "order of level": each(
    undefined,
    ROWS.toSorted((a, b) => a[1] - b[1]),
  ),
  "every row twice": each((hz, db) => `${hz},${db}\n${hz},${db}`),
  "overlapping segments": each(undefined, [...ROWS.slice(0, 160), ...ROWS.slice(140)]),
  "two sweeps": each() + each(),
  "two traces, one under the other": `${HEAD}${each()}${HEAD}${each((hz) => `${hz},-1`)}`,
  milliwatts: `Hz,Power (mW)\n${each((hz, db) => `${hz},${10 ** (db / 10)}`)}`,
  watts: `freq_hz,power_w\n${each((hz, db) => `${hz},${10 ** (db / 10 - 3)}`)}`,
};

test.each(Object.entries(FORMS))("reads %s", (_, text) => {
  expect(rowsOf(read(text).trace)).toEqual(ROWS);
});

test.each([
  ["Level (dBµV)", "dBuV"],
  ["LEVEL_DBMV", "dBmV"],
  ["Field [dBuV/m]", "dBuV/m"],
  ["powerDbm", "dBm"],
  ["Level/dBm", "dBm"],
  ["PSD (dBm/Hz)", "dB"],
  ["Level", null],
])("the heading %s gives %s", (heading, unit) => {
  expect(read(`Frequency,${heading}\n${each()}`).trace.unit).toBe(unit);
});

test.each([
  "RBW,30000",
  "# RBW: 30 kHz",
  "RBW (kHz),30",
  "Res BW = 30k",
  "# RBW 0.03 MHz",
  'Resolution Bandwidth,"30,000",Hz',
])("finds the RBW in %s", (line) => {
  expect(read(`VBW,300\n${line}\n${HEAD}${each()}`).trace.rbwHz).toBe(30e3);
  expect(read(`${line}\n${each((hz, db) => `${hz} ${db}`)}`).trace.rbwHz).toBe(30e3);
});

test.each(["nan", "-inf", "-1.#J", "9.91e37", "-999", "999", "-200", "", "---", "#N/A", "-8O.1"])(
  "%j is a missing point",
  (cell) => {
    const { trace, warnings } = read(each((hz, db, i) => `${hz},${i === 100 ? cell : db}`));
    expect(rowsOf(trace)).toEqual(ROWS.with(100, [ROWS[100][0], NaN]));
    expect(warnings).toEqual(cell === "-8O.1" ? [expect.stringMatching(/Line 101 .*-8O.1/)] : []);
  },
);

test("a last number that was cut is not read as a spur", () => {
  const { trace, warnings } = read(`${each()}550005000,-4`);
  expect([rowsOf(trace), warnings]).toEqual([ROWS, [expect.stringMatching(/part way through line 301/)]]);
});

test.each([
  [each((hz, db) => `${hz},${comma(db.toFixed(2))}`), /--decimal comma/, { decimal: "comma" }],
  [each((hz, db) => `${hz},${10 ** (db / 10)}`), /--unit mW/, { unit: "mW" }],
  [`Units,furlongs\n${each()}`, /"furlongs".*--unit/, { unit: "dBm" }],
  [`Freq (MHz),dBm\n${each()}`, /--frequency-unit/, { frequencyUnit: "Hz" }],
  [each((hz, db) => `${hz},1,2,${db},3,4,5,6,7`), /--columns/, { columns: [1, 4] }],
])("an ambiguous file names the flag that settles it (%#)", (text, message, flags) => {
  expect(() => read(text)).toThrow(message);
  expect(rowsOf(read(text, flags).trace)).toEqual(ROWS);
});

test.each([
  ["", /is empty/],
  [HEAD, /no rows of frequency and level/],
  [`${HEAD}500,-3\n`, /only one point/],
  [`Time (s),Level (dBm)\n${each((_, db, i) => `${i / 7},${db}`)}`, /not clear which columns/],
  [each((_, db, i) => `${i},${db}`), /not clear which columns/],
  [`X Axis Units,s\n${each()}`, /zero span/],
  [HEAD + each((hz, db, i) => `${hz.toExponential(2)},${db + i / 100}`), /spreadsheet may have rounded/],
])("refuses what is not a trace (%#)", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("refuses what is past the limits", () => {
  expect(() => readSpectrum(new Uint8Array(MAX_FILE_BYTES + 1), { name: "t" })).toThrow(/limit of 64 MB/);
  const hop = `2025-03-01,10:00:00,0,1000002,1,1${",-9".repeat(1_000_002)}\n`;
  expect(() => read(hop)).toThrow(/over a million points/);
  expect(() => read(`Swept SA\n${"DATA\n1,1\n".repeat(10_001)}`)).toThrow(/10,000 separate blocks/);
});
