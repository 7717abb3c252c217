import { expect, test } from "vitest";
import { areAdjacent, channelAt, channelWarning, lowerEdgeHz } from "../../src/rules/channels.js";
import { maskLimitDb, parseMask } from "../../src/rules/masks.js";

test.each([
  [0.25, 46.043, 47, 47],
  [0.75, 46.391, 49.875, 50.025],
  [3, 52.25, 75.75, 75.9],
  [-3.25, 53.335, 76, 78.775],
  [6, 71, 76, 110.4],
  [6.25, 71, 76, 110],
])("the limits at %s MHz", (mhz, ...limitsDb) => {
  const got = ["simple", "stringent", "full-service"].map((mask) => maskLimitDb(mask, mhz));
  expect(got).toEqual(limitsDb.map((db) => expect.closeTo(db, 3)));
});

test("mask names as people type them", () => {
  expect([" Stringent", "full service", "FULL_SERVICE", "strict"].map(parseMask)).toEqual([
    "stringent",
    "full-service",
    "full-service",
    undefined,
  ]);
});

test("the channel plan and its gaps", () => {
  expect([2, 4, 5, 7, 13, 14, 36, 69].map((channel) => lowerEdgeHz(channel) / 1e6)).toEqual([
    54, 66, 76, 174, 210, 470, 602, 800,
  ]);
  expect([areAdjacent(4, 5), areAdjacent(5, 6), channelAt(74e6), channelAt(548e6)]).toEqual([
    false,
    true,
    undefined,
    27,
  ]);
  expect([channelWarning(36), channelWarning(37)]).toEqual([undefined, expect.stringContaining("radio astronomy")]);
});
