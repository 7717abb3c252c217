import fc from "fast-check";
import { expect, test } from "vitest";
import { testStore } from "../support/store.js";

const HOUR = 3_600_000;
const START = Date.UTC(2026, 0, 1);
const power = { transmitter: "tx", name: "forward_power" };

test("history has min, mean, max and gaps, whether or not it is written yet", () => {
  const { store } = testStore();
  const record = (value: number, s: number) => store.record("tx", "forward_power", "W", value, START + s * 1000);
  record(1, 0);
  store.flush();
  record(2, 1);
  record(6, 9);
  record(NaN, 15);
  record(0, 25);
  const ask = () => store.history({ ...power, fromMs: START, toMs: START + 30_000 });
  const timeMs = [START, START + 10_000, START + 20_000];
  const expected = { unit: "W", stepMs: 10_000, timeMs, min: [1, null, 0], mean: [3, null, 0], max: [6, null, 0] };
  expect(ask()).toEqual(expected);
  store.flush();
  expect(ask()).toEqual(expected);
  expect(store.series()).toEqual([{ ...power, unit: "W" }]);
  expect(store.series("other")).toEqual([]);
});

test("any range agrees with the readings themselves, within the points asked for", () => {
  const { store } = testStore();
  const readings = Array.from({ length: 3000 }, (_, i) => ({ ms: START + i * 37_000, value: (i * 7919) % 101 }));
  for (const [i, { ms, value }] of readings.entries()) {
    store.record("tx", "forward_power", "W", value, ms);
    store.record("other", "forward_power", "W", 1e6, ms);
    if (i % 701 === 0) store.flush();
  }
  const within = (fromMs: number, toMs: number) =>
    readings.filter(({ ms }) => ms >= fromMs && ms < toMs).map(({ value }) => value);
  const tens = fc.integer({ min: 1, max: 12_000 }).map((n) => n * 10_000);
  const property = fc.property(tens, tens, fc.integer({ min: 2, max: 200 }), (offsetMs, spanMs, points) => {
    const query = { ...power, fromMs: START - HOUR + offsetMs, toMs: START - HOUR + offsetMs + spanMs, points };
    const values = within(query.fromMs, query.toMs);
    const { count = 0, mean = 0 } = store.summary(query) ?? {};
    expect([count, Math.round(mean * count)]).toEqual([values.length, values.reduce((a, b) => a + b, 0)]);
    const { timeMs, stepMs, max } = store.history(query);
    expect(timeMs.length).toBeLessThanOrEqual(points);
    expect(timeMs.at(-1) + stepMs).toBeGreaterThanOrEqual(query.toMs);
    const whole = timeMs.slice(0, -1).map((ms) => within(ms, ms + stepMs));
    expect(max.slice(0, -1)).toEqual(whole.map((step) => (step.length ? Math.max(...step) : null)));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  expect(store.summary({ ...power, fromMs: -Infinity, toMs: Infinity }).count).toBe(3000);
});

test("a change of unit never mixes two scales, and a change back finds the old history", () => {
  const { store } = testStore();
  const counts = ["W", "%", "W"].map((unit) => {
    store.record("tx", "forward_power", unit, 1, START);
    store.flush();
    return store.summary({ ...power, fromMs: START, toMs: START + HOUR }).count;
  });
  expect(counts).toEqual([1, 1, 2]);
});

async function aged(hours: number) {
  const made = testStore({ keys: { keep: "3d", keepMinutes: "2d", keepSeconds: "1d" } });
  for (let hour = 0; hour < hours; hour++) {
    made.commit({}, hour === 1 ? ["a"] : []);
    made.store.record("tx", "forward_power", "W", hour, START + hour * HOUR);
    made.store.flush();
  }
  await made.clock.advance(125_000);
  const at = (hour: number) => {
    const found = made.store.history({ ...power, fromMs: START + hour * HOUR, toMs: START + (hour + 1) * HOUR });
    return [found.stepMs / 1000, found.mean[0]];
  };
  return { ...made, at };
}

test("history thins with age and then goes, with its events, except those not yet delivered", async () => {
  const { store, at } = await aged(80);
  expect([6, 7, 40, 70].map((hour) => at(hour).join())).toEqual(["10,", "900,7", "60,40", "10,70"]);
  expect(store.events({ order: "oldest", limit: 2 }).events.map(({ seq }) => seq)).toEqual([2, 8]);
});

test.each([-56, 30])("a clock step of %i years prunes nothing", async (years) => {
  const { store, clock, at } = await aged(10);
  clock.stepWall(years * 365 * 24 * HOUR);
  store.record("tx", "forward_power", "W", 5, clock.wallMs());
  await clock.advance(245_000);
  expect([at(0), store.events().events.length]).toEqual([[10, 0], 10]);
  expect(store.summary({ ...power, fromMs: 0, toMs: Infinity }).count).toBe(11);
});
