import { expect, test } from "vitest";
import { startRecorder } from "../../src/recording/recorder.js";
import { judge } from "../../src/spectrum/judge.js";
import { withUncertainty } from "../../src/spectrum/uncertainty.js";
import { ANALYZER, watchedStation } from "../support/site.js";
import { testStore } from "../support/store.js";

const ALWAYS = { fromMs: 0, toMs: Infinity };

async function recorded(dataDir?: string, keys = {}, frontEnd = {}) {
  const site = await watchedStation(keys, frontEnd);
  const made = testStore({ clock: site.clock, dataDir, keys: { mostQueued: 10, mostEvidenceMb: 1 } });
  const recorder = startRecorder(made.store, site);
  const summary = (name: string) => made.store.summary({ transmitter: "tx", name, ...ALWAYS });
  return { ...site, ...made, recorder, summary };
}

test("good readings and margins are recorded, and bounds and unknowns are not", async () => {
  const site = await recorded();
  site.world.readings = { temperature: { quality: "unknown", value: null }, door_open: { quality: "below", value: 1 } };
  await site.run(5);
  const { marginDb, worstClear, channelPowerDbm } = site.monitor.transmitters.get("tx").sweep.assessment;
  expect(site.summary("forward_power").mean).toBeCloseTo(500, -1.5);
  expect(["temperature", "door_open"].map(site.summary)).toEqual([undefined, undefined]);
  expect([site.summary("mask_margin").mean, site.summary("channel_power").mean]).toEqual([marginDb, channelPowerDbm]);
  const sides = ["lower", "upper"].map((side) => site.summary(`mask_margin_${side}`).mean);
  expect(sides[worstClear.offsetMhz < 0 ? 0 : 1]).toBe(worstClear.marginDb);
  expect(sides[0]).not.toBe(sides[1]);
  expect(site.store.series().filter(({ name }) => name.includes(":"))).toEqual([]);
});

test("each second is counted in its state, and seconds unseen in none", async () => {
  const site = await recorded();
  const spell = async (change: () => void) => {
    change();
    await site.run(60);
    const fromMs = site.clock.wallMs();
    await site.run(20);
    const totals = site.store.totals("tx", { fromMs, toMs: fromMs + 20_000 });
    return Object.entries(totals).flatMap(([state, seconds]) => (seconds ? `${state} ${seconds}` : []));
  };
  expect(await spell(() => {})).toEqual(["watched 20", "onAir 20", "passing 20"]);
  expect(await spell(() => site.station.set("spur", true))).toEqual(["watched 20", "onAir 20", "failing 20"]);
  expect(await spell(() => site.station.adjust({ onAir: false }))).toEqual(["watched 20", "offAir 20"]);
  site.station.adjust({ onAir: true });
  expect(await spell(() => (site.world.analyzerDead = true))).toEqual(["watched 20", "onAir 20", "unverified 20"]);
  expect(await spell(() => (site.world.meterDead = true))).toEqual(["watched 20"]);
  site.clock.stepWall(86_400_500);
  await site.run(10);
  expect(site.store.totals("tx", ALWAYS).watched).toBe(410);
});

test.each([
  ["2MHz", 2e6, "shouldersPassing"],
  ["4MHz", null, "unverified"],
])("with verifyTo at %s, a short-sighted analyzer is credited to %s, as %s", async (verifyTo, toHz, state) => {
  const site = await recorded(undefined, { analyzer: { ...ANALYZER, verifyTo } }, { inputDbm: -22 });
  await site.run(20);
  expect(site.status()).toMatchObject({ verdict: "inconclusive", sweep: { shouldersPassToHz: toHz } });
  expect(site.store.totals("tx", ALWAYS)).toMatchObject({ passing: 0, [state]: 20 });
});

test("time with a harmonic over the mask is failing, though the channel's sweep passes", async () => {
  const site = await recorded();
  site.alarms.report("tx", "harmonic_violation", { state: "active", severity: "critical", message: () => "Over." });
  await site.run(20);
  expect(site.status().verdict).toBe("pass");
  expect(site.store.totals("tx", ALWAYS)).toMatchObject({ passing: 0, failing: 20 });
});

test("a mask alarm keeps a trace that judges the same again, the last good one, settings and readings", async () => {
  const site = await recorded();
  await site.run(75);
  site.station.set("overdrive", true);
  expect(await site.run(15)).toEqual(["raised mask_violation critical"]);
  const [{ seq, time }] = site.events;
  expect(site.store.evidence(seq).readings.after).toEqual([]);
  await site.run(60);
  const { sweep, lastGood, settings, readings } = site.store.evidence(seq);
  expect([sweep.assessment.verdict, lastGood.assessment.verdict]).toEqual(["fail", "pass"]);
  const again = judge(sweep.trace, { channel: 27, mask: "stringent" });
  expect(withUncertainty(sweep.trace, again, {}).bands).toEqual(sweep.assessment.bands);
  expect(settings).toMatchObject({ driver: "scpi", link: "bench", average: 1 });
  for (const polls of [readings.before, readings.after]) expect(polls.length).toBeCloseTo(60, -0.5);
  expect(readings.before.at(-1).timeMs).toBeLessThanOrEqual(Date.parse(time));
  expect([readings.units.forward_power, readings.after[0].values.forward_power > 400]).toEqual(["W", true]);

  site.commit({ seq: 50, type: "cleared", raisedSeq: seq });
  site.commit({ seq: 51 });
  expect(site.store.events().events.map((event) => event.hasEvidence)).toEqual([false, true]);
  expect([site.store.evidence(50).seq, site.store.evidence(51)]).toEqual([seq, undefined]);

  const evidence = site.store.evidence(seq);
  for (let n = 100; n < 180; n++) site.store.saveEvidence({ ...evidence, seq: n });
  expect([seq, 100, 170].map((n) => site.store.evidence(n)?.seq)).toEqual([undefined, undefined, 170]);
});

test("the last good trace and the reference outlive a restart", async () => {
  const first = await recorded();
  await first.run(25);
  first.recorder.stop();
  const good = first.store.lastGood("tx");
  expect(good.timeMs).toBe(first.monitor.transmitters.get("tx").sweep.stamp.wallMs);
  good.trace.levelDb[0] = NaN;
  first.store.saveReference("tx", { ...good, savedMs: 5, user: "op" });
  first.store.close();

  const second = await recorded(first.dataDir);
  second.station.set("spur", true);
  await second.run(10);
  expect(second.store.evidence(second.events[0].seq).lastGood.timeMs).toBe(good.timeMs);
  expect(second.store.reference("tx")).toEqual({ ...good, savedMs: 5, user: "op" });
  second.store.saveReference("tx", undefined);
  expect(second.store.reference("tx")).toBeUndefined();
});

test("a full queue is an alarm until it has been delivered", async () => {
  const site = await recorded();
  for (let i = 0; i < 12; i++) site.commit({}, ["mqtt"]);
  expect(await site.run(2)).toEqual(["raised outbox_full warning"]);
  expect(site.events[0].message).toContain("2 for mqtt");
  site.store.outbox.done("mqtt", site.queued("mqtt"));
  expect(await site.run(2)).toEqual(["cleared outbox_full"]);
});
