import fc from "fast-check";
import { expect, test } from "vitest";
import { EVENT_TYPES } from "../../../src/alarms/types.js";
import { briefOf } from "../../../src/outputs/notify/brief.js";
import { wordingOf } from "../../../src/outputs/notify/wording.js";

const PLACE = { siteName: "Ridge: north (old)", timezone: "America/Denver", link: () => "LINK" };
const TIME = " (2026-01-01 03:04:05 MST)";
const event = (alarm, said, more = {}) => ({
  ...{ seq: 1, time: "2026-01-01T10:04:05.000Z", site: "ridge", transmitter: "k27ab", alarm },
  ...{ type: "raised", severity: "critical", message: `K27AB-D (ch 27, ${PLACE.siteName}): ${said}`, ...more },
});
const notice = (...events) => ({ events: events.map((each, i) => ({ ...each, seq: i + 1 })), reminders: [] });
const brief = (...events) => briefOf(notice(...events), PLACE).text;
const VIOLATION = event(
  "mask_violation",
  "Over the stringent mask by 3.2 dB at 554.309 MHz (0.25 MHz above the channel): 43.8 dB down where 47 CFR 74.794(a) needs 47.0 dB. 3 bands fail.",
);

test.each([
  [
    event("no_program", "The programme is 240p, where 47 CFR 74.790(g)(3) needs 480i."),
    "CRITICAL: K27AB-D: The programme is 240p, where the FCC needs 480i.",
  ],
  [event("vswr", "VSWR is 1.502, over 1.5."), "CRITICAL: K27AB-D: VSWR is 1.502, over 1.5."],
  [
    event("vswr", "VSWR is 1.799, 0.299 over the critical limit of 1.5 (good practice)."),
    "CRITICAL: K27AB-D: VSWR is 1.8, over the critical limit of 1.5.",
  ],
  [VIOLATION, "CRITICAL: K27AB-D: Over the stringent mask by 3.2 dB at 554.31 MHz."],
  [
    event("off_air", "Off the air: the meter reads 0 W forward. If it lasts, notify the FCC, as 47 CFR 74.763 asks."),
    "CRITICAL: K27AB-D: Off the air: the meter reads 0 W forward.",
  ],
  [
    event("reading_unknown", "The meter gives no value for forward_power (no reply) and pa_current."),
    "CRITICAL: K27AB-D: The meter gives no value for forward power and PA current.",
  ],
  [
    event("ice", "The dish is at -9 °C. Raise heater.power.", { label: "Antenna icing", severity: "warning" }),
    "WARNING: K27AB-D: Antenna icing. The dish is at -9 °C.",
  ],
  [
    event("broker_lost", "", { message: `${PLACE.siteName}: The broker cannot be reached: ECONNREFUSED.` }),
    "CRITICAL: Ridge: north (old): The broker cannot be reached.",
  ],
  [
    event("mask_violation", "mask_violation acknowledged by pat: see to_do (soon)", {
      type: "acknowledged",
      user: "pat",
    }),
    "ACKNOWLEDGED: K27AB-D: Mask violation acknowledged by pat: see to_do (soon)",
  ],
])("%#: who, what, how bad and the site's time", (given, text) => {
  expect(brief(given)).toBe(text + TIME);
});

test("mail and chat keep the detail, in the site's time, under a short title", () => {
  const { title, text } = wordingOf(notice(VIOLATION), PLACE);
  expect(text(() => true)).toBe(`CRITICAL: ${VIOLATION.message}${TIME}\nLINK`);
  expect(title + TIME).toBe(brief(VIOLATION));
});

test("a digest leads with the gravest alarm's figures, and gives the others' final states", () => {
  const vswr = [event("vswr", "VSWR is 1.8."), event("vswr", "VSWR cleared.", { type: "cleared" })];
  expect(brief(...vswr, VIOLATION)).toBe(
    `CRITICAL: K27AB-D: Over the stringent mask by 3.2 dB at 554.31 MHz.\nCLEARED: K27AB-D: VSWR.${TIME}`,
  );
});

test("a flood counts what it cannot name", () => {
  const many = Array.from({ length: 30 }, (_, i) => event(`fan_${i}`, "It stopped.", i < 5 ? { type: "cleared" } : {}));
  expect(brief(...many)).toMatch(/^CRITICAL: K27AB-D: Fan 5, Fan 6, .*\nAnd \d+ more: \d+ critical and 5 cleared\./);
});

test("whatever the events hold, it is under 200 characters, and has the time", () => {
  const words = fc.oneof(
    fc.lorem({ maxCount: 60, mode: "sentences" }),
    fc.string({ unit: "grapheme", maxLength: 300, size: "max" }),
  );
  const any = fc.record({
    ...{ alarm: fc.constantFrom("a", "b", "c_d"), type: fc.constantFrom(...EVENT_TYPES) },
    ...{ message: words, label: words, user: words, transmitter: fc.constantFrom("x", "y".repeat(64)) },
  });
  const property = fc.property(fc.array(any, { minLength: 1 }), (list) => {
    const text = brief(...list.map((each) => event("", "", each)));
    expect([text.length < 200, text.includes(TIME)]).toEqual([true, true]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
