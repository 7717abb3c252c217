import { expect, test } from "vitest";
import { callSignWarnings } from "../../src/rules/call-sign.js";

test.each([
  ["K27AB-D", 27],
  ["W07XYZ-D", 7],
  ["KABC-LD", 14],
  ["WXYZ-CD", 36],
  [" k27ab-d ", 27],
])("%s on channel %i is in order", (call, channel) => {
  expect(callSignWarnings(call, channel)).toEqual([]);
});

test.each(["X27AB-D", "K27A-D", "K27ABCD-D", "K27AB-LD", "KABC-D", "KAB-LD", "KABCD-LD", "KABC-LP", "KABC", ""])(
  "%j has no form in the rule",
  (call) => {
    expect(callSignWarnings(call, 27)).toEqual([expect.stringMatching(/74\.791.*older call sign may be kept/)]);
  },
);

test.each([
  ["K7AB-D", 7, "K07AB-D"],
  ["K27AB", 27, "K27AB-D"],
  ["K27AB D", 27, "K27AB-D"],
  ["KABCLD", 27, "KABC-LD"],
  ["KABC\u2013CD", 27, "KABC-CD"],
])("%s is a slip", (call, channel, meant) => {
  expect(callSignWarnings(call, channel)).toEqual([expect.stringContaining(`Is it ${meant}?`)]);
});

test("the number must be the channel, whatever the form", () => {
  expect(callSignWarnings("K27AB-D", 28)).toEqual([expect.stringMatching(/names channel 27.*set to 28/)]);
  expect(callSignWarnings("K7AB", 27)).toHaveLength(2);
});
