import { expect, test } from "vitest";
import { clockTime, share, timeWriter } from "../../src/report/times.js";
import { periodOf } from "../../src/report/period.js";

const NOW = Date.parse("2027-01-01T03:00Z");
const hoursIn = (zone, day) => {
  const { fromMs, toMs } = periodOf({ from: day, to: day }, zone, NOW);
  return (toMs - fromMs) / 3_600_000;
};

test("the default is last month as the site's calendar has it", () => {
  expect(periodOf({}, "America/Denver", NOW)).toMatchObject({
    fromMs: Date.parse("2026-11-01T06:00Z"),
    toMs: Date.parse("2026-12-01T07:00Z"),
    unfinished: false,
  });
  expect(periodOf({}, "Pacific/Guam", NOW)).toMatchObject({ firstDay: "2026-12-01", lastDay: "2026-12-31" });
  expect(periodOf({ month: "2024-02" }, "UTC", NOW).lastDay).toBe("2024-02-29");
});

test("a day is as long as the clocks made it, even where midnight is skipped or comes twice", () => {
  for (const zone of ["America/Denver", "America/Havana"]) {
    expect(["2026-03-07", "2026-03-08", "2026-11-01"].map((day) => hoursIn(zone, day))).toEqual([24, 23, 25]);
  }
  expect(hoursIn("America/Phoenix", "2026-03-08")).toBe(24);
  expect(periodOf({ month: "2026-01" }, "Asia/Kathmandu", NOW).fromMs).toBe(Date.parse("2025-12-31T18:15Z"));
});

test("the hour that comes twice is told apart", () => {
  const times = ["07:30", "08:30"].map((at) => timeWriter("America/Denver")(Date.parse(`2026-11-01T${at}Z`)));
  expect(times).toEqual(["2026-11-01 01:30:00 MDT", "2026-11-01 01:30:00 MST"]);
});

test("a period that runs past now ends now", () => {
  const period = periodOf({ from: "2026-12-30", to: "2027-02-01" }, "America/Denver", NOW);
  expect(period).toMatchObject({ lastDay: "2026-12-31", toMs: NOW, unfinished: true });
});

test.each([
  [{ month: "2026-13" }, /not a month/],
  [{ from: "2026-02-30" }, /not a date/],
  [{ from: "11/01/2026" }, /not a date/],
  [{ from: "2026-02-02", to: "2026-02-01" }, /before it starts/],
  [{ to: "2026-02-01" }, /no start/],
  [{ month: "2026-01", from: "2026-01-01" }, /not both/],
  [{ from: "2027-06-01" }, /has not begun/],
  [{ from: "2020-01-01" }, /at most 1100 days/],
  [{ month: "0026-01" }, /Check the year/],
])("%j is refused", (choice, why) => {
  expect(() => periodOf(choice, "UTC", NOW)).toThrow(why);
});

test("a second is rounded neither away nor up to the whole", () => {
  const month = 30 * 86_400;
  expect([0, 1, month - 1, month].map((seconds) => share(seconds, month))).toEqual([
    "0 %",
    "< 0.01 %",
    "99.99 %",
    "100 %",
  ]);
  expect([clockTime(0.2), clockTime(month - 1)]).toEqual(["0:00:01", "719:59:59"]);
});
