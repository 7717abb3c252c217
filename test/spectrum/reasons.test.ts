import { expect, test } from "vitest";
import { spoilerOf } from "../../src/spectrum/reasons.js";

test.each([
  ["floor", []],
  ["wide-rbw", []],
  ["both-excluded", ["reach"]],
  ["sparse", ["reach", "results"]],
  ["overload", ["reach", "results", "levels"]],
  ["tuning", ["reach", "results", "levels"]],
])("%s spoils %j", (code, spoilt) => {
  const assessment = { reasons: [{ code, message: "" }] };
  expect(["reach", "results", "levels"].filter((extent) => spoilerOf(assessment, extent))).toEqual(spoilt);
});
