import { expect, test } from "vitest";
import { siteStatus } from "../../src/monitor/status.js";
import { Scrape, siteMetrics } from "../../src/outputs/prometheus.js";
import { metric } from "../support/daemon.js";
import { watchedStation } from "../support/site.js";

test("readings, the verdict and alarms are series with the site's and the transmitter's labels", async () => {
  const site = await watchedStation();
  site.world.readings = { forward_power: 500, reflected_power: 5, temperature: 41, door_open: 1 };
  site.station.set("spur", true);
  await site.run(10);
  const text = await siteMetrics(site);
  const value = (name, labels = {}) =>
    metric(text, `maskwatch_${name}`, { site: "ridge", transmitter: "tx", ...labels });
  expect(["forward_power_watts", "reflected_power_watts", "temperature_celsius"].map((name) => value(name))).toEqual([
    500, 5, 41,
  ]);
  expect(value("vswr")).toBeCloseTo(1.222, 3);
  expect(value("reading", { name: "door_open" })).toBe(1);
  expect(value("mask_margin_db")).toBeLessThan(0);
  expect([value("mask_verdict", { verdict: "fail" }), value("mask_verdict", { verdict: "pass" })]).toEqual([1, 0]);
  expect(value("alarm_active", { alarm: "mask_violation", severity: "critical" })).toBe(1);
  expect(value("device_up", { device: "amp" })).toBe(1);
});

test("stale values and bounds are left out", async () => {
  const site = await watchedStation();
  site.world.readings = { reflected_power: { quality: "below", value: 0.7 } };
  await site.run(2);
  expect(await siteMetrics(site)).not.toMatch(/reflected_power|maskwatch_vswr/);
  Object.assign(site.world, { meterDead: true, analyzerDead: true });
  await site.run(60);
  const text = await siteMetrics(site);
  expect(text).not.toMatch(/forward_power|temperature|mask_margin|mask_verdict|on_air/);
  expect(metric(text, "maskwatch_device_up", { device: "analyzer" })).toBe(0);
});

test("a label's text is escaped, and a series that is given twice appears once", async () => {
  const [status] = siteStatus(await watchedStation()).transmitters;
  const twice = new Scrape();
  for (let i = 0; i < 2; i++) twice.addTransmitter({ ...status, callSign: 'a"b\\n\nc' });
  const lines = (await twice.text()).split("\n").filter((line) => line.includes("call_sign"));
  expect(lines).toEqual([expect.stringContaining(String.raw`,call_sign="a\"b\\n\nc",`)]);
});

test("other work gets a turn between the metrics of a scrape", async () => {
  const site = await watchedStation();
  let turns = 0;
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  const text = await siteMetrics(site);
  clearImmediate(next);
  expect(turns).toBeGreaterThanOrEqual(text.match(/^# TYPE /gm).length);
});
