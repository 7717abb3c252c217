import { expect, test } from "vitest";
import * as s from "../../src/base/schema.js";

const schema = s.section({
  mask: s.oneOf(["simple", "full-service"]),
  unit: s.integer(1, 247).default(1),
  file: s.path.optional(),
  token: s.url("https").optional(),
  alarms: s.optionalSection(s.section({ raiseAfter: s.delayMs.default(5000) })),
  meters: s.named(s.variant("driver", { modbus: s.section({ driver: s.text, to: s.list(s.powerW) }) })),
});
const problems = (input: unknown) => s.parse(schema, input).problems?.map((p) => `${p.path.join(".")}: ${p.message}`);

test("values are taken as people type them", () => {
  const input = { mask: "Full Service", unit: "0x10", file: "a.csv", meters: { a: { driver: "Modbus", to: "1kW" } } };
  expect(s.parse(schema, input, "/etc/site").value).toEqual({
    mask: "full-service",
    unit: 16,
    file: "/etc/site/a.csv",
    alarms: { raiseAfter: 5000 },
    meters: { a: { driver: "modbus", to: [1000] } },
  });
});

test("every problem comes at once, each with its fix", () => {
  const meters = { "a/b": {}, c: { driver: "modbsu" }, d: { driver: "modbus", to: 1, ot: 2 } };
  expect(problems({ unti: 1, alarms: { raiseAfter: 5 }, meters })).toEqual([
    "mask: This key is missing. Use one of: simple, full-service.",
    "alarms.raiseAfter: 5 does not fit here. Give a time with its unit, such as 0s, 500ms or 2min.",
    expect.stringMatching(/^meters.a\/b: .*letters, digits/),
    'meters.c.driver: "modbsu" does not fit here. Did you mean "modbus"?',
    'meters.d.ot: Unknown key. Did you mean "to"?',
    'unti: Unknown key. Did you mean "unit"?',
  ]);
});

test("a bad URL is not repeated, since it may hold a token", () => {
  expect(problems({ mask: "simple", token: "htps://example.com/T0KEN" })?.join()).not.toContain("T0KEN");
});
