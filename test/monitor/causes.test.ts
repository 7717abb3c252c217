import { describe, expect, test } from "vitest";
import { ANALYZER, METER, watchedStation } from "../support/site.js";

const NO_DELAYS = { alarms: { raiseAfter: 0, clearAfter: 0 } };

test("a healthy station raises nothing", async () => {
  const site = await watchedStation(NO_DELAYS);
  expect(await site.run(120)).toEqual([]);
  expect(site.status()).toMatchObject({ air: "on", verdict: "pass" });
});

describe("off the air", () => {
  test("it is one alarm, without waiting for a slow analyzer's next turn", async () => {
    const site = await watchedStation({ ...NO_DELAYS, analyzer: { ...ANALYZER, every: "10min" } });
    await site.run(3);
    site.station.set("off-air", true);
    expect(await site.run(2)).toEqual(["raised off_air critical"]);
    expect(site.status().readings.vswr).toMatchObject({ value: null, quality: "unknown" });
    site.station.set("off-air", false);
    expect(await site.run(2)).toEqual(["cleared off_air"]);
  });

  test.each([{ analyzer: undefined }, { meters: undefined }])(
    "one source is enough where there is one: %o",
    async (keys) => {
      const site = await watchedStation(keys);
      site.station.set("off-air", true);
      expect(await site.run(60)).toEqual(["raised off_air critical"]);
    },
  );

  test.each([
    { analyzer: undefined, meters: { amp: { ...METER, every: "10min" } } },
    { meters: undefined, analyzer: { ...ANALYZER, every: "10min" } },
  ])("a slow source confirms it after the delay, and not a period later: %#", async (keys) => {
    const site = await watchedStation(keys);
    await site.run(1);
    site.station.set("off-air", true);
    expect(await site.run(610)).toEqual(["raised off_air critical"]);
  });

  test("the message names a signal on another channel, and a source that could not confirm it", async () => {
    const site = await watchedStation();
    site.world.meterDead = true;
    site.station.adjust({ onAir: false, neighbours: [{ channel: 28, relativeDb: 0 }] });
    await site.run(30);
    const { message } = site.events.find((event) => event.alarm === "off_air");
    expect(message).toContain("There is a TV signal on channel 28. No answer comes from amp to confirm it.");
  });

  test("a meter at zero beside a signal is a disagreement, and hides nothing", async () => {
    const site = await watchedStation(NO_DELAYS);
    site.world.readings = { forward_power: 0, reflected_power: 0 };
    expect((await site.run(5)).sort()).toEqual(["raised forward_power warning", "raised sources_disagree warning"]);
    site.station.set("spur", true);
    expect(await site.run(10)).toEqual(["raised mask_violation critical"]);
  });

  test("an empty channel beside full power is a disagreement", async () => {
    const site = await watchedStation();
    await site.run(5);
    site.world.readings = { forward_power: 500, reflected_power: 1 };
    site.station.set("off-air", true);
    expect(await site.run(60)).toEqual(["raised sources_disagree warning"]);
  });

  test("a meter that is late, and not lost, does not turn a disagreement into off_air", async () => {
    const site = await watchedStation();
    site.world.readings = { forward_power: 500, reflected_power: 1 };
    site.station.set("off-air", true);
    expect(await site.run(20)).toEqual(["raised sources_disagree warning"]);
    site.world.meterHangs = true;
    expect(await site.run(30)).toEqual([]);
    expect(await site.run(120)).toContain("raised off_air critical");
  });

  test("an analyzer that died with the transmitter does not hold the alarm back", async () => {
    const site = await watchedStation({ analyzer: { ...ANALYZER, every: "10min" } });
    await site.run(5);
    site.world.analyzerDead = true;
    site.station.set("off-air", true);
    expect(await site.run(15)).toEqual(["raised off_air critical"]);
  });
});

describe("lost devices", () => {
  test("a reading outlives dropped polls until it is stale", async () => {
    const site = await watchedStation(NO_DELAYS);
    await site.run(5);
    site.world.meterDead = true;
    expect(await site.run(5)).toEqual([]);
    expect(site.status().readings.forward_power.quality).toBe("good");
    expect(await site.run(1)).toEqual(["raised device_lost warning"]);
    expect(site.status().readings.forward_power).toMatchObject({ quality: "stale", value: null });
  });

  test("losing all of them is critical, and freezes their alarms without clearing any", async () => {
    const site = await watchedStation({ limits: { vswr: { criticalAbove: 1.5 } } });
    site.station.set("icing", true);
    site.station.set("spur", true);
    await site.run(20);
    Object.assign(site.world, { meterDead: true, analyzerDead: true });
    expect(await site.run(600)).toEqual(["raised device_lost warning", "raised device_lost critical"]);
    const frozen = site.status().alarms.filter((alarm) => alarm.frozen);
    expect(frozen.map((alarm) => alarm.alarm).sort()).toEqual(["mask_violation", "vswr"]);
    expect(site.status()).toMatchObject({ verdict: null, marginDb: null, air: "unknown" });
  });

  test("a restart does not page again for devices that are still lost", async () => {
    const dead = { meterDead: true, analyzerDead: true };
    const site = await watchedStation(NO_DELAYS);
    Object.assign(site.world, dead);
    expect(await site.run(30)).toContain("raised device_lost critical");
    const restarted = await watchedStation(NO_DELAYS, {}, site.store);
    Object.assign(restarted.world, dead);
    expect(await restarted.run(30)).toEqual([]);
    Object.assign(restarted.world, { meterDead: false });
    expect(await restarted.run(2)).toEqual(["lowered device_lost warning"]);
  });

  test("one missing from the start is an alarm that says so", async () => {
    const site = await watchedStation({ analyzer: { ...ANALYZER, every: "1h" } });
    site.world.analyzerDead = true;
    expect(await site.run(20)).toEqual(["raised device_lost warning"]);
    expect(site.events[0].message).toContain("analyzer has not answered since maskwatch started: No reply.");
  });

  test("a meter that answers with no value is an alarm, since its limits are then off", async () => {
    const site = await watchedStation();
    site.world.readings = { forward_power: { quality: "unknown", value: null, text: "MUTED!" } };
    expect(await site.run(20)).toEqual(["raised reading_unknown warning"]);
    expect(site.events[0].message).toContain("forward_power (MUTED!)");
  });
});
