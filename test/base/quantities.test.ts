import { expect, test } from "vitest";
import * as q from "../../src/base/quantities.js";

test.each([
  ["parseHz", "30k", 30e3],
  ["parseHz", " 30 KHZ ", 30e3],
  ["parseHz", "30,000", 30e3],
  ["parseHz", "0,03 MHz", 30e3],
  ["parseHz", "3e4", 30e3],
  ["parseHz", "1.1kHz", 1100],
  ["parseHz", "557.125 MHz", 557.125e6],
  ["parseHz", "557,125 MHz", undefined],
  ["parseHz", "30 kW", undefined],
  ["parseHz", "1e999", undefined],
  ["parseHz", "", undefined],
  ["parseWatts", "0.5 kW", 500],
  ["parseWatts", "0,5\u00a0kW", 500],
  ["parseWatts", "500W", 500],
  ["parseWatts", "1,500 W", 1500],
  ["parseWatts", "1,500 kW", undefined],
  ["parseWatts", "60 dBm", 1000],
  ["parseWatts", "5 MW", undefined],
  ["parseDb", "\u2212110.5 dBm", -110.5],
  ["parseMetres", "1,000 ft", 304.8],
  ["parseMetres", "1,200 m", 1200],
  ["parseDurationMs", "1.5 Min", 90e3],
  ["parseDurationMs", "5", undefined],
  ["parseWhole", "0x10", 16],
  ["parseWhole", "027", 27],
  ["parseWhole", "27.1", undefined],
  ["parseNumber", "1.234.567,5", 1234567.5],
  ["parseNumber", "1 234 567.5", 1234567.5],
  ["parseNumber", "4,7E+08", 4.7e8],
  ["parseNumber", "1,23,4", undefined],
  ["parseNumber", "0x10", undefined],
])("%s(%j) is %s", (parser, text, value) => {
  expect(q[parser](text)).toBe(value);
});
