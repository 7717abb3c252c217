import { expect, test } from "vitest";
import { Site } from "../../src/fleet/site.js";

test("a site that never stays up is taken for lost until it has, and one that restarts now and then is not", () => {
  const dropsAfter = (upS: number) => {
    const site = new Site("ridge");
    const say = (kind, atS: number) => site.take({ kind }, true, { monoMs: atS * 1000, wallMs: 0 });
    for (let i = 0; i < 5; i++) {
      say("online", i * (upS + 1));
      say("offline", i * (upS + 1) + upS);
    }
    const backS = 5 * (upS + 1);
    say("online", backS);
    return [1, 61].map((laterS) => site.keepsDropping((backS + laterS) * 1000));
  };
  expect([dropsAfter(4), dropsAfter(90)]).toEqual([
    [true, false],
    [false, false],
  ]);
});
