import { expect, test } from "vitest";
import { harmonics } from "../../src/measurements/harmonics/index.js";

test("a harmonic at the floor is drawn as a pass only where its bound meets the limit", () => {
  const orders = [70, 76].map((attenuationDb, i) => ({ order: 2 + i, state: "floor", attenuationDb, limitDb: 76 }));
  expect(harmonics.rows({ harmonics: { orders }, gps: null }).map(({ tone }) => tone)).toEqual(["unknown", "fine"]);
});
