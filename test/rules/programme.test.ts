import { expect, test } from "vitest";
import { carriesName, hasEnoughLines } from "../../src/rules/programme.js";

test("480 lines count and 479 do not", () => {
  expect([hasEnoughLines(480), hasEnoughLines(479)]).toEqual([true, false]);
});

test("any channel may carry the name, in any case, with or without its -D", () => {
  expect(carriesName(["Movies", "k27abc"], "K27ABC-D")).toBe(true);
  expect(carriesName(["K27AB-D"], "K27AB")).toBe(true);
  expect(carriesName(["K27ABC", "K27A"], "K27AB-D")).toBe(false);
  expect(carriesName([], "K27AB-D")).toBe(false);
});
