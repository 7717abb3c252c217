import { expect, test } from "vitest";
import { Scaler } from "../../drivers/scaling.js";
import { readingFromText, textOf } from "../../drivers/text-values.js";

const read = (text: string, name = "forward_power", point = {}) => readingFromText(new Scaler(name, point), text);

test.each([
  ["50.0", 50],
  ["1.2 W", 1.2],
  ["1,2W", 1.2],
  ["+1.5E+02", 150],
  ["38.5 dBm; 7.07 W", 7.07],
  ["7.07 W (38.5 dBm)", 7.07],
  ["61.8dBm,1.5kW", 1500],
  ["98 % / 490 Watts", 490],
  ["30 dBm", 1],
  ["\u221210 dBm", 0.0001],
  ["250 mW", 0.25],
  ["PA1 fwd: 50 W", 50],
])("%j is %d W", (text, watts) => {
  expect(read(text)).toEqual({ name: "forward_power", unit: "W", quality: "good", value: expect.closeTo(watts, 9) });
});

test.each([
  ...["MUTED!", "-.-- W", "", "-", "Not Available", "NaN", "1e999", "Error 5", "00 00 00 00", "1.46.2", "0x10"],
  ...["1,200 W", "1 200 W", "10-20 W", "- 5 dBm", "50 W; 2 W", "98 %", "12 V", "2 MW", "3 faults", "9".repeat(999)],
])("%j is no power", (text) => {
  expect(read(text)).toMatchObject({ quality: "unknown", value: null, text: expect.stringMatching(/^.{10,200}$/) });
});

test.each([
  ["< 0.707 W", {}, "below", 0.707],
  ["<0.5", {}, "below", 0.5],
  ["less than 1 W", {}, "below", 1],
  [">= 1 kW", {}, "above", 1000],
  ["< 2", { scale: -1, offset: 10 }, "above", 8],
])("%j is a bound", (text, point, quality, value) => {
  expect(read(text, "reflected_power", point)).toMatchObject({ quality, value });
});

test.each([
  ["46.5 °C", "temperature", {}, 46.5, "C"],
  ["212 deg F", "temperature", {}, 100, "C"],
  ["100 C", "temperature", { unit: "F" }, 100, "C"],
  ["273mA", "current", { unit: "A" }, 0.273, "A"],
  ["273mA", "current", {}, 273, "mA"],
  ["38.5 dBm; 7.07 W", "drive", {}, 7.07, "W"],
  ["-55 dBm", "input_level", {}, -55, "dBm"],
  ["1 mW", "input_level", { unit: "dBm" }, 0, "dBm"],
  ["1", "input_level", { calibration: { input: 10, reading: { value: -40, unit: "dBm" }, law: "square" } }, -60, "dBm"],
  ["1.25:1", "swr", {}, 1.25, ""],
  ["10 dBm", "forward_power", { unit: "dBm", offset: 40 }, 100, "W"],
  ["2 W", "forward_power", { unit: "dBm" }, 2, "W"],
  ["1.0 V", "forward_power", { calibration: { input: 2, reading: { value: 8, unit: "W" }, law: "square" } }, 2, "W"],
  ["MUTED!", "muted", { states: { "MUTED!": 1 } }, 1, ""],
  ["02", "muted", { states: { 2: 0 } }, 0, ""],
])("%j as %s with %j", (text, name, point, value, unit) => {
  expect(read(text, name, point)).toMatchObject({ value: expect.closeTo(value, 9), unit });
});

test.each([
  ["1200 mW", { scale: 0.001 }],
  ["-999", { noValue: [-999] }],
  ["constructor", { states: { on: 1 } }],
])("%j with %j is unknown", (text, point) => {
  expect(read(text, "forward_power", point).quality).toBe("unknown");
});

test("bytes become printable text in either encoding", () => {
  expect(textOf(Buffer.from("46 °C\0\0"))).toBe("46 °C");
  expect(textOf(Buffer.from("\x1b46 °C\r\n", "latin1"))).toBe("46 °C");
});
