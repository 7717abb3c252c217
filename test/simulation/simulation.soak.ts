import { expect, test } from "vitest";
import { simulate } from "./simulate.js";

test("the guarantees hold for 25 more seeds", async () => {
  const { code, text } = await simulate("--from", "5", "--seeds", "25");
  expect(text).toContain("25 of 25 seeds held");
  expect(code).toBe(0);
});

test("a fault that is put back is caught, and its seed tells the same short story each time", async () => {
  const fault = ["--put-back", "page-as-a-window-ends"];
  const seed = /seed (\d+)\. No false page/.exec((await simulate(...fault)).text)![1];
  const first = await simulate(...fault, "--seed", seed);
  expect(first.code).toBe(1);
  expect(first.text).toMatch(/\* maintain[^]*BROKEN\. No false page: .* known to be over/);
  expect(await simulate(...fault, "--seed", seed)).toEqual(first);
});
