import { expect, test } from "vitest";
import { Site } from "../../src/fleet/site.js";
import { testBroker } from "../support/broker.js";
import { scratchDir } from "../support/cli.js";
import { testFleet } from "../support/fleet.js";
import { PAT } from "./plant.js";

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

test("a restart of the fleet neither clears nor repeats the alarm for such a site, which ends once it stays up", async () => {
  const { url } = await testBroker();
  const keys = { dataDir: scratchDir(), sites: ["ridge"] };
  async function watchItDrop() {
    const fleet = await testFleet(url, keys);
    for (let drop = 0; drop < 5; drop++) {
      await fleet.send("ridge/status", "online");
      await fleet.pass(4);
      await fleet.send("ridge/status", "offline");
      await fleet.pass(2);
    }
    return fleet;
  }
  const first = await watchItDrop();
  first.alarms.acknowledge("ridge", "site_lost", PAT);
  await first.stop();
  const second = await watchItDrop();
  expect(second.events()).toEqual(["ridge site_lost raised", "ridge site_lost acknowledged"]);
  for (let beat = 0; beat < 7; beat++) {
    await second.send("ridge/status", "online");
    await second.pass(10);
  }
  expect(second.events().at(-1)).toBe("ridge site_lost cleared");
});
