import { expect, test } from "vitest";
import { ANALYZER, watchedStation } from "../support/site.js";

test.each([
  [{ attenuationDb: 10 }, true],
  [{}, false],
])("a violation says so if the attenuation could not be raised: %o", async (trace, says) => {
  const site = await watchedStation();
  site.world.trace = trace;
  site.station.set("spur", true);
  expect(await site.run(10)).toEqual(["raised mask_violation critical"]);
  expect(site.events[0].message.includes("could not repeat this with more attenuation")).toBe(says);
});

test("a violation clears once only another station's legal skirt is left in the band", async () => {
  const site = await watchedStation({ analyzer: { ...ANALYZER, excludeChannels: [29] } });
  site.station.adjust({ neighbours: [{ channel: 29, relativeDb: 0 }], spur: { offsetHz: 8.75e6, levelDb: -35 } });
  expect(await site.run(10)).toEqual(["raised mask_violation critical"]);
  site.station.adjust({ spur: null });
  expect(await site.run(60)).toContain("cleared mask_violation");
});
