import fc from "fast-check";
import { expect, test } from "vitest";
import { MASKS } from "../../src/rules/masks.js";
import { judge } from "../../src/spectrum/judge.js";
import { block, spur, station, traceOf } from "./synthetic.js";

const SEEDED = { seed: 74794, numRuns: 150 };
/** In sevenths, which keeps a scene off the exact thresholds, where rounding decides. */
const between = (min, max) => fc.integer({ min: min * 7, max: max * 7 }).map((n) => n / 7 + 0.003);
const scenes = fc.record({
  mask: fc.constantFrom(...MASKS),
  own: fc.record({ shoulderDb: between(25, 60), slopeDb: between(4, 25) }),
  floorDb: between(40, 110),
  neighbourDb: fc.option(between(-40, 10), { freq: 2 }),
  spurDb: between(50, 120),
});
const sourcesOf = ({ own, neighbourDb, spurDb }) => [
  station(27, own),
  spur(543.2, spurDb),
  ...(neighbourDb === null ? [] : [station(28, { db: neighbourDb })]),
];
const SHAPE = { stepHz: 20e3, rbwHz: 20e3 };
const judged = (scene, extra = []) =>
  judge(traceOf([...sourcesOf(scene), ...extra], { ...SHAPE, floorDb: scene.floorDb }), {
    channel: 27,
    mask: scene.mask,
  });

test("a gain change leaves the verdict and every band alone", () => {
  const verdicts = new Set();
  const property = fc.property(scenes, between(-60, 120), (scene, gainDb) => {
    const trace = traceOf(sourcesOf(scene), { ...SHAPE, floorDb: scene.floorDb });
    const before = judged(scene);
    const after = judge(
      { ...trace, levelDb: trace.levelDb.map((db) => db + gainDb) },
      { channel: 27, mask: scene.mask },
    );
    verdicts.add(before.verdict);
    expect(after.verdict).toBe(before.verdict);
    expect(after.channelPowerDbm).toBeCloseTo(before.channelPowerDbm + gainDb, 6);
    expect(after.bands.map((band) => [band.state, band.marginDb])).toEqual(
      before.bands.map((band) => [band.state, expect.closeTo(band.marginDb, 6)]),
    );
  });
  fc.assert(property, SEEDED);
  expect([...verdicts].sort()).toEqual(["fail", "inconclusive", "pass"]);
});

test("added out-of-channel power never improves a margin, or makes a pass", () => {
  const added = fc.tuple(fc.boolean(), between(0, 6), between(1, 6), between(20, 90));
  const property = fc.property(scenes, added, (scene, [above, awayMhz, widthMhz, underDb]) => {
    const fromMhz = above ? 554 + awayMhz : 548 - awayMhz - widthMhz;
    const before = judged(scene);
    const after = judged(scene, [block(fromMhz, fromMhz + widthMhz, underDb)]);
    expect(after.bands).toHaveLength(28);
    after.bands.forEach((band, i) => expect(band.marginDb).toBeLessThanOrEqual(before.bands[i].marginDb + 1e-9));
    if (after.verdict === "pass")
      expect([before.verdict, after.marginDb <= before.marginDb + 1e-9]).toEqual(["pass", true]);
  });
  fc.assert(property, SEEDED);
});

test("a pass has every band within its limit, and anything else has a reason", () => {
  const property = fc.property(scenes, (scene) => {
    const { verdict, bands, reasons } = judged(scene);
    expect(verdict === "pass").toBe(bands.every((band) => band.marginDb >= 0));
    expect(verdict === "pass").toBe(reasons.length === 0);
  });
  fc.assert(property, SEEDED);
});
