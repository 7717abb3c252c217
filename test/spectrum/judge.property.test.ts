import fc from "fast-check";
import { expect, test } from "vitest";
import { maskLimitDb, MASKS } from "../../src/rules/masks.js";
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

/** The transmitter's own least margin, summed from the scene with no trace, floor or neighbour. */
function trueMarginDb({ mask, own, spurDb }) {
  const shape = station(27, own);
  const sum = (fromMhz, widthMhz) =>
    Array.from({ length: widthMhz * 100 }, (_, i) => shape(fromMhz + (i + 0.5) / 100)).reduce((a, b) => a + b);
  const margins = Array.from({ length: 14 }, (_, k) => k / 2).flatMap((awayMhz) =>
    [547.5 - awayMhz, 554 + awayMhz].map((fromMhz) => {
      const spurShare = fromMhz === 543 ? 10 ** (-spurDb / 10) : 0;
      return -10 * Math.log10(sum(fromMhz, 0.5) / sum(548, 6) + spurShare) - maskLimitDb(mask, awayMhz + 0.25);
    }),
  );
  return Math.min(...margins);
}

test("no pass for a transmitter that is over its mask, and no fail for one that is inside it", () => {
  const seen = { pass: 0, fail: 0, inconclusive: 0 };
  const property = fc.property(scenes, (scene) => {
    // At the spur's own RBW, so that no point misses it.
    const { verdict } = judge(traceOf(sourcesOf(scene), { floorDb: scene.floorDb }), { channel: 27, mask: scene.mask });
    seen[verdict]++;
    if (verdict === "pass") expect(trueMarginDb(scene)).toBeGreaterThan(-1);
    if (verdict === "fail") expect(trueMarginDb(scene)).toBeLessThan(1);
  });
  fc.assert(property, { ...SEEDED, numRuns: 300 });
  expect(Math.min(seen.pass, seen.fail)).toBeGreaterThan(5);
});
