import { expect, test } from "vitest";
import { METER, watchedStation } from "../support/site.js";

const metered = (keys = {}) =>
  watchedStation({ analyzer: undefined, alarms: { raiseAfter: 0, clearAfter: 0 }, ...keys });

async function eventsAt(site, name: string, values: unknown[]) {
  const seen = [];
  for (const value of values) {
    site.world.readings[name] = value;
    seen.push((await site.run(1)).join());
  }
  return seen;
}

test("forward power is held to 80-110 % of the licence, as good practice, with a deadband", async () => {
  const site = await metered();
  const [raised, cleared] = ["raised forward_power warning", "cleared forward_power"];
  const values = [400, 399, 405, 409, 550, 551, 500];
  expect(await eventsAt(site, "forward_power", values)).toEqual(["", raised, "", cleared, "", raised, cleared]);
  expect(site.events[0].message).toBe(
    "tx: Forward power is 399 W, 1 W under the warning limit of 400 W " +
      "(80 % of the licensed 500 W; good practice, not a rule).",
  );
});

test("a reading goes through warning and critical, on either side", async () => {
  const temperature = { criticalBelow: -20, warnBelow: "32 F", warnAbove: "60 C", criticalAbove: 75, deadband: 2 };
  const site = await metered({ limits: { temperature } });
  expect(await eventsAt(site, "temperature", [61, 76, 74, 72, 57, -1, -21])).toEqual([
    "raised temperature warning",
    "raised temperature critical",
    "",
    "lowered temperature warning",
    "cleared temperature",
    "raised temperature warning",
    "raised temperature critical",
  ]);
});

test.each([{ criticalWhen: true }, { criticalAbove: 0 }])("a status point raises and clears: %o", async (limit) => {
  const site = await metered({ limits: { door_open: limit } });
  expect(await eventsAt(site, "door_open", [0, 1, 0])).toEqual(["", "raised door_open critical", "cleared door_open"]);
});

test("VSWR and return loss follow from the two powers", async () => {
  const site = await metered();
  site.world.readings = { forward_power: 500, reflected_power: 5 };
  await site.run(1);
  expect(site.status().readings.vswr.value).toBeCloseTo(1.2222, 4);
  expect(site.status().readings.return_loss.value).toBeCloseTo(20, 6);
});

test("reflected power at or above forward power is critical, whatever the limits say", async () => {
  const site = await metered({ limits: { vswr: { warnAbove: 1.3 } } });
  site.world.readings = { forward_power: 500, reflected_power: 500 };
  expect(await site.run(1)).toEqual(["raised vswr critical"]);
});

test("no VSWR comes from a forward power near zero, or from a loose bound", async () => {
  const site = await metered({ licensedPower: "7 W" });
  site.world.readings = { forward_power: 7.07, reflected_power: { quality: "below", value: 0.707 } };
  expect(await site.run(1)).toEqual([]);
  expect(site.status().readings.vswr.value).toBeNull();
  site.world.readings = { forward_power: 0.1, reflected_power: 0.1 };
  expect(await site.run(1)).toEqual(["raised off_air critical"]);
});

test("no VSWR comes from readings of different ages", async () => {
  const site = await metered({ meters: { amp: { ...METER, every: "1h" } } });
  const transmitter = site.monitor.transmitters.get("tx");
  const take = (name, value, monoMs) =>
    transmitter
      .takeReadings([{ name, unit: "W", quality: "good", value }], {
        monoMs,
        wallMs: 0,
        device: transmitter.devices[0],
      })
      .map((sample) => sample.name);
  take("reflected_power", 5, 0);
  expect(take("forward_power", 500, 100)).toContain("vswr");
  expect(take("forward_power", 20, 3000)).not.toContain("vswr");
});

test("a bound raises and clears an alarm only where it settles the matter", async () => {
  const site = await metered({ limits: { reflected_power: { warnAbove: "1%" }, vswr: { warnAbove: 9 } } });
  const [above, below] = ["above", "below"].map((quality) => (value) => ({ quality, value }));
  expect(await eventsAt(site, "reflected_power", [above(2), above(6), below(8), below(1)])).toEqual([
    "",
    "raised reflected_power warning",
    "",
    "cleared reflected_power",
  ]);
});

test("power in percent is a share of the licence", async () => {
  const site = await metered();
  site.world.readings = { forward_power: { unit: "%", value: 90 } };
  await site.run(1);
  expect(site.status().readings.forward_power).toMatchObject({ value: 450, unit: "W" });
});

test.each([
  [{ channel: 27, licensedErp: "4 kW" }, 4400, /110 % of the licensed 4 kW; good practice/],
  [{ channel: 27, licensedErp: "15 kW" }, 15_000, /74\.735/],
  [{ channel: 13 }, 3000, /74\.735/],
])("ERP is held to the licence and to the rule: %o", async (keys, limitW, basis) => {
  const chain = { licensedPower: undefined, lineEfficiency: "80%", antennaGain: "12.15 dBi" };
  const site = await metered({ ...chain, ...keys });
  expect(await eventsAt(site, "forward_power", [limitW / 8 - 1, limitW / 8 + 1])).toEqual(["", "raised erp warning"]);
  expect(site.events[0].message).toMatch(basis);
});

test.each([
  ["dBm", "1 mW"],
  ["mW", "0 dBm"],
])("a point in %s cannot take a limit of %s", async (unit, warnBelow) => {
  const meters = { amp: { ...METER, points: { input_level: { input: 0, unit } } } };
  await expect(metered({ meters, limits: { input_level: { warnBelow } } })).rejects.toThrow(/Give its limit in/);
});

test("switching one default VSWR limit off leaves the other", async () => {
  const site = await metered({ limits: { vswr: { warnAbove: "off" } } });
  site.world.readings.forward_power = 500;
  expect(await eventsAt(site, "reflected_power", [30, 60])).toEqual(["", "raised vswr critical"]);
  expect(site.events[0].message).toContain("VSWR is 2.06, 0.06 over the critical limit of 2");
});

test.each([
  ["V", { warnBelow: 47.5, warnAbove: 48.5 }, 49, 48],
  ["Hz", { warnAbove: 60.5 }, 61, 60],
])("a tight limit in %s clears at the nominal value", async (unit, supply, high, nominal) => {
  const site = await metered({ meters: { amp: { ...METER, points: { supply: { input: 0 } } } }, limits: { supply } });
  const values = [high, nominal].map((value) => ({ value, unit }));
  expect(await eventsAt(site, "supply", values)).toEqual(["raised supply warning", "cleared supply"]);
});

test("forward power and its ERP are one alarm, until the ERP breaks the rule", async () => {
  const site = await metered({ antennaGain: 20, licensedErp: "10 kW", limits: { erp: { warnBelow: "80%" } } });
  expect(await eventsAt(site, "forward_power", [300, 500, 600, 900, 500])).toEqual([
    "raised forward_power warning",
    "cleared forward_power",
    "raised forward_power warning",
    "raised erp critical",
    "cleared forward_power,cleared erp",
  ]);
});

test("ERP over the rule's cap speaks for a forward power that is only over good practice", async () => {
  const site = await metered({ antennaGain: 28 });
  expect(await eventsAt(site, "forward_power", [560, 500])).toEqual(["raised erp warning", "cleared erp"]);
});

test.each([2, 0, -1])("full power reflected beside %d W forward is a critical VSWR, and not off the air", async (w) => {
  const site = await metered();
  site.world.readings = { forward_power: w, reflected_power: 500 };
  expect(await site.run(1)).toEqual(["raised forward_power warning", "raised vswr critical"]);
});

test.each([
  [3, ["raised vswr critical"]],
  [40, []],
])("spells too short for the delay, %i s apart, give %j", async (apartS, expected) => {
  const site = await metered({ alarms: {} });
  const seen = [];
  for (let spell = 0; spell < 25; spell++) {
    site.world.readings.reflected_power = 100;
    seen.push(...(await site.run(3)));
    site.world.readings.reflected_power = 1;
    seen.push(...(await site.run(apartS)));
    if (spell === 15) expect(seen).toEqual([]);
  }
  expect(seen).toEqual(expected);
  expect(site.events.map(({ message }) => message.endsWith("It comes and goes."))).toEqual(expected.map(() => true));
});
