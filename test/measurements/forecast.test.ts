import { expect, test } from "vitest";
import { Forecaster } from "../../src/measurements/forecast/forecaster.js";
import { simulateMargins } from "../../src/simulator/margins.js";
import { Random } from "../../src/simulator/random.js";
import { forecastOf } from "../../src/spectrum/forecast.js";
import { SWEEP_SERIES } from "../../src/store/queries.js";
import { ANALYZER, watchedStation } from "../support/site.js";
import { testStore } from "../support/store.js";

/** With a daily swing of 0.5 dB each way. */
const hourly = (days, dbAt) =>
  Array.from({ length: days * 24 }, (_, hour) => dbAt(hour / 24) + 0.5 * Math.sin((2 * Math.PI * hour) / 24));
const forecast = (upper, warned?) => forecastOf({ lower: upper.map(() => 5), upper }, 14, warned);
const drifting = (day) => 4.3 - 0.2 * day;

test("says how fast, and when the worst of the day reaches the limit", () => {
  expect(forecast(hourly(10, drifting)).message).toMatch(
    /^The upper shoulder is losing 0\.2 dB a day; at this rate it reaches the limit in about 9 days\./,
  );
  expect(forecast(hourly(10, (day) => drifting(day) + 5)).state).toBe("falling");
});

test("steps and gaps neither make a trend nor hide one", () => {
  const steps = (day) => (day > 3.3 ? -1 : 0) + (day > 7.6 ? -1 : 0);
  const gapped = (hours) => hours.map((db, hour) => (hour > 110 && hour < 150 ? null : db));
  expect(forecast(gapped(hourly(12, (day) => 3 + steps(day)))).state).toBe("steady");
  const { lossDbPerDay } = forecast(gapped(hourly(12, (day) => 2 + drifting(day) + steps(day))));
  expect(lossDbPerDay).toBeCloseTo(0.2, 2);
});

test("too little history, or none of late, is no forecast, and the other side cannot end a warning", () => {
  const short = hourly(4, drifting);
  expect(forecast(short).state).toBe("learning");
  expect(forecast([...hourly(10, drifting), ...Array(30).fill(null)], "upper").state).toBe("learning");
});

test("a repair ends a warning within a day", () => {
  const repaired = hourly(13, (day) => (day < 12 ? drifting(day) : 4.3));
  expect(forecast(repaired, "upper").state).toBe("steady");
});

test("simulated steady months end in no warning", () => {
  const random = new Random(7);
  for (let month = 0; month < 50; month++) {
    const { lowerDb: lower, upperDb: upper } = simulateMargins(random, { days: 30, marginDb: 1.5 });
    expect(forecastOf({ lower, upper }, 14).state).not.toBe("warning");
  }
});

test("the store's history raises mask_trend, and a restart with no history does not clear it", async () => {
  const site = await watchedStation({ meters: undefined, analyzer: { ...ANALYZER, every: "1min" } });
  const { store } = testStore({ clock: site.clock });
  hourly(10, drifting).forEach((db, hour) => {
    store.record("tx", SWEEP_SERIES.upper, "dB", db, site.clock.wallMs() + (hour - 240) * 3_600_000);
  });
  store.flush();
  await site.run(1);
  const transmitters = [...site.monitor.transmitters.values()];
  new Forecaster({ ...site, transmitters, store }).tick();
  expect(site.events).toMatchObject([
    { alarm: "mask_trend", severity: "warning", message: expect.stringMatching(/0\.2 dB a day.*about 9 days/) },
  ]);
  new Forecaster({ ...site, transmitters, store: testStore().store }).tick();
  expect(await site.run(130)).toEqual([]);
});
