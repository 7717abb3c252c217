import { expect, test } from "vitest";
import { SITE_ALARMS } from "../../../src/measurements/declared.js";
import { aged } from "../../../src/monitor/ageing.js";
import { answersFor } from "../../../src/web/ui/overview/answers.js";
import { toneOf, verdictOf, worstFirst } from "../../../src/web/ui/parts/condition.js";
import { marginText, readingText } from "../../../src/web/ui/parts/words.js";
import { startOfDayMs } from "../../../src/web/ui/parts/zones.js";
import { spellsOf } from "../../../src/web/ui/trends/spells.js";

const SWEEP = { ageMs: 500, stale: false, estimate: false, excludedChannels: [], marginIsLowerBound: false };
const reading = (value, unit = "W", quality = "good") => ({ value, unit, quality, ageMs: 200 });
const status = (id, changes = {}) => ({
  ...{ id, callSign: null, air: "on", verdict: "pass", marginDb: 6, sweep: SWEEP, maintenance: null },
  readings: { forward_power: reading(500), vswr: reading(1.1, "") },
  limits: { forward_power: [{}], vswr: [{}], door_open: [{}] },
  devices: [{ name: "analyzer", up: true }],
  ...changes,
  alarms: (changes.alarms ?? []).map((each) => ({ ...each, category: SITE_ALARMS.kindOf(each.alarm).category })),
});
const maskAnswer = (...statuses) => answersFor(statuses)[1];

test("with contact lost, nothing measured remains, and alarms are frozen and not cleared", () => {
  const alarm = { alarm: "vswr", active: true, state: "acknowledged", severity: "warning", frozen: false };
  expect(aged(status("a", { alarms: [alarm] }), 9000, true)).toMatchObject({
    ...{ air: "unknown", verdict: null, marginDb: null, sweep: { stale: true, ageMs: 9500 } },
    readings: { forward_power: { value: null, quality: "stale" } },
    alarms: [{ active: true, frozen: true }],
  });
  expect(toneOf(aged(status("a"), 0, true))).toBe("unknown");
});

test("tiles are worst first, and equals keep their order", () => {
  const tiles = [
    status("fine"),
    status("also fine"),
    status("stale", { verdict: null }),
    status("inconclusive", { verdict: "inconclusive" }),
    status("off", { air: "off" }),
  ].map((each) => ({ status: each }));
  expect(worstFirst(tiles).map((tile) => tile.status.id)).toEqual([
    "off",
    "inconclusive",
    "stale",
    "fine",
    "also fine",
  ]);
});

test("the overview says a plain yes only when every transmitter was measured in full", () => {
  const unwatched = status("b", { verdict: null, sweep: null, devices: [] });
  expect(maskAnswer(status("a")).label).toBe("Yes");
  expect(maskAnswer(status("a"), status("b", { verdict: null })).label).toBe("Not known");
  expect(maskAnswer(status("a", { verdict: "fail" }), status("b", { verdict: null })).label).toBe("No");
  expect(maskAnswer(unwatched).label).toBe("Not measured");
  expect(maskAnswer().label).toBe("Not measured");
  for (const partial of [
    unwatched,
    ...[{ estimate: true }, { excludedChannels: [28] }].map((keys) => status("b", { sweep: { ...SWEEP, ...keys } })),
  ]) {
    expect(maskAnswer(status("a"), partial).label).toBe("Yes, as far as measured");
  }
});

test("a limit's alarm is a no even when shelved, and limits that cannot be seen are not a yes", () => {
  const label = (changes) => answersFor([status("a", changes)])[2].label;
  expect(label({})).toBe("Yes");
  expect(label({ alarms: [{ alarm: "erp", active: true, state: "shelved", severity: "warning" }] })).toBe("No");
  expect(label({ air: "off" })).toBe("Not known");
  expect(label({ readings: { vswr: reading(null, "", "stale") } })).toBe("Not known");
  expect(label({ readings: {} })).toBe("Not measured");
  expect(label({ readings: { ai1: reading(2, "V") } })).toBe("Not measured");
  expect(label({ readings: { forward_power: reading(null, "W", "unknown") } })).toBe("Not known");
  for (const readings of [{ door_open: reading(0, "") }, { forward_power: reading(500) }]) {
    expect(label({ readings })).toBe("Yes, as far as measured");
  }
  expect(label({ limits: { forward_power: [], vswr: [{}] } })).toBe("Yes, as far as measured");
});

test("bounds are marked, and unknown is not zero", () => {
  expect([marginText(4, true), marginText(-0.04, false), marginText(null, false)]).toEqual([
    "≥+4.0 dB",
    "−0.04 dB",
    "—",
  ]);
  const readings = [reading(0.7, "W", "below"), reading(null), reading(0), reading(1500), undefined];
  expect(readings.map((each) => readingText("power", each))).toEqual(["<0.70 W", "—", "0.0 W", "1.50 kW", "—"]);
});

test("alarms are marked on a trend even when only one end, or neither, is in its period", () => {
  const event = (alarm, type, seconds, severity = "warning") => ({
    alarm,
    type,
    severity,
    time: new Date(seconds * 1e3).toISOString(),
  });
  const events = [
    event("a", "cleared", 10),
    event("b", "raised", 20),
    event("b", "raised", 25, "critical"),
    event("b", "cleared", 30),
    event("c", "raised", 40),
  ];
  const active = ["c", "d"].map((alarm) => ({ alarm, severity: "warning", raisedAt: new Date(1000).toISOString() }));
  expect(spellsOf(events, active).map(({ alarm, severity, from, to }) => [alarm, severity, from, to])).toEqual([
    ["a", "warning", -Infinity, 10],
    ["b", "critical", 20, 30],
    ["c", "warning", 40, Infinity],
    ["d", "warning", 1, Infinity],
  ]);
});

test("a day in the history's filter is the site's, across a change of the clocks", () => {
  const ends = [0, 1].map((later) => new Date(startOfDayMs("2026-03-08", later, "America/Denver")).toISOString());
  expect(ends).toEqual(["2026-03-08T07:00:00.000Z", "2026-03-09T06:00:00.000Z"]);
  expect(startOfDayMs("", 0, undefined)).toBeNaN();
});

test("a harmonic over the mask is a no, though the channel's sweep passes", () => {
  const alarms = [{ alarm: "harmonic_violation", active: true, state: "acknowledged", severity: "critical" }];
  expect(maskAnswer(status("a", { alarms })).label).toBe("No");
});

test.each([
  ["harmonic_unverified", "Yes"],
  ["reading_unknown", "Not known"],
  ["pilot_frequency", "No"],
])("with %s active, the answer on other limits is %s", (alarm, label) => {
  expect(answersFor([status("a", { alarms: [{ alarm, active: true, severity: "warning" }] })])[2].label).toBe(label);
});

test("shoulders that pass as far as was accepted are calm, say how far, and go stale like any verdict", () => {
  const accepted = status("a", { verdict: "inconclusive", sweep: { ...SWEEP, shouldersPassToHz: 2.5e6 } });
  expect([toneOf(accepted), verdictOf(accepted).label]).toEqual(["fine", "Shoulders pass, to 2.5 MHz"]);
  expect(maskAnswer(accepted)).toMatchObject({
    label: "Yes, as far as measured",
    detail: expect.stringMatching(/only as far as/),
  });
  expect(verdictOf(aged(accepted, 9000, true)).label).toBe("Mask unknown");
  expect(toneOf(status("a", { verdict: "inconclusive" }))).toBe("warning");
});
