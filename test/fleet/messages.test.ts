import fc from "fast-check";
import { expect, test } from "vitest";
import { MOST_ALARMS, MOST_PAYLOAD_BYTES, MOST_SITES, MOST_TRANSMITTERS } from "../../src/fleet/limits.js";
import { testBroker } from "../support/broker.js";
import { metric } from "../support/daemon.js";
import { stateOf, testFleet } from "../support/fleet.js";

async function listening(keys = {}) {
  const fleet = await testFleet((await testBroker()).url, keys);
  return {
    ...fleet,
    /** Past the broker, for many messages at once. */
    hear: (topic: string, payload: unknown, retained = false) =>
      fleet.sites.receive(`maskwatch/${topic}`, Buffer.from(JSON.stringify(payload)), retained),
    drops: async (reason: string) => metric(await fleet.metrics(), "maskwatch_fleet_dropped_total", { reason }),
    open: () => [fleet.status(), ...fleet.status().transmitters].flatMap(({ alarms }) => alarms),
  };
}

test("bad messages are dropped and counted, and make no site", async () => {
  const fleet = await listening();
  await fleet.send("a/tx/state", stateOf({ padding: "x".repeat(MOST_PAYLOAD_BYTES) }));
  for (const payload of ["{", "null", "[]", "{}", "[".repeat(50_000)]) await fleet.send("a/tx/state", payload);
  for (const topic of ["status", "events", "info", "tx/alarms/vswr"]) await fleet.send(`a/${topic}`, "maybe");
  for (const topic of ["a", "a/b", "a b/status", "__proto__/status", "a/tx/state/x"]) await fleet.send(topic, "online");
  await fleet.send("a/status", "");
  expect(await Promise.all(["oversized", "invalid", "unknown_topic"].map(fleet.drops))).toEqual([1, 9, 5]);
  expect(fleet.status().sites).toEqual([]);
});

test("identity comes from the topic, and a link is only http or https", async () => {
  const fleet = await listening({ sites: { c: { name: "Listed", url: "https://c.example" } } });
  fleet.hear("a/tx/state", stateOf({ site: "b", id: "other", alarms: [{ alarm: "vswr", transmitter: "other" }] }));
  fleet.hear("a/info", { site: "b", name: "Pine\nRidge", url: "javascript:alert(1)" });
  fleet.hear("b/info", { url: "http://user:secret@b.example:81/x?y#z" });
  fleet.hear("c/info", { name: "Own", url: "https://own.example" });
  expect(fleet.status()).toMatchObject({
    transmitters: [{ site: "a", id: "tx", alarms: [{ site: "a", transmitter: "tx" }] }],
    sites: [
      { id: "a", name: "Pine Ridge", url: null },
      { id: "b", name: "b", url: "http://b.example:81/x/" },
      { id: "c", name: "Listed", url: "https://c.example/" },
    ],
  });
});

test("another version's values are unknown, never good", async () => {
  const fleet = await listening();
  const readings = { forward_power: { value: 500, unit: "W", quality: "guessed" }, vswr: { quality: "good" }, odd: 3 };
  fleet.hear("a/tx/state", stateOf({ air: "mostly", verdict: "splendid", readings, novelty: {} }));
  fleet.hear("a/tx/alarms/fire", { active: true, severity: "emergency", state: "normal" });
  expect(fleet.status().transmitters).toMatchObject([{ air: "unknown", verdict: null, marginDb: null }]);
  expect(await fleet.metrics()).not.toMatch(/forward_power|vswr/);
  expect(fleet.open()).toMatchObject([{ alarm: "fire", severity: "critical", state: "unacknowledged" }]);
});

test("an alarm follows its topic, and a live list ends one whose clearing was missed", async () => {
  const fleet = await listening();
  const names = () => fleet.open().map(({ alarm }) => alarm);
  expect(fleet.hear("a/tx/alarms/vswr", { severity: "critical" }, true)).toBe(true);
  fleet.hear("a/tx/state", stateOf(), true);
  fleet.hear("a/site/alarms/store_failing", { active: true });
  fleet.hear("a/gone/alarms/heat", { active: true });
  expect(names()).toEqual(["store_failing", "heat", "vswr"]);
  expect(fleet.hear("a/tx/state", stateOf())).toBe(true);
  expect(fleet.hear("a/tx/state", stateOf())).toBe(false);
  fleet.hear("a/info", { transmitters: ["tx"] });
  expect(names()).toEqual(["store_failing"]);
  await fleet.send("a/site/alarms/store_failing", "");
  expect(names()).toEqual([]);
});

test("sites, transmitters and alarms are bounded", async () => {
  const fleet = await listening();
  for (let i = 0; i <= MOST_TRANSMITTERS; i++) fleet.hear(`s0/t${i}/state`, stateOf());
  fleet.hear("s0/t0/alarms/over", { active: false });
  for (let i = 0; i <= MOST_ALARMS; i++) fleet.hear(`s0/t0/alarms/a${i}`, { active: true });
  for (let i = 0; i <= MOST_SITES; i++) fleet.hear(`s${i}/info`, {});
  const { sites, transmitters } = fleet.status();
  expect([sites, transmitters, fleet.open()].map((all) => all.length)).toEqual([
    MOST_SITES,
    MOST_TRANSMITTERS,
    MOST_ALARMS,
  ]);
  expect(await fleet.drops("over_limit")).toBe(3);
});

test("without discovery, only listed sites are watched", async () => {
  const fleet = await listening({ fleet: { discover: false }, sites: ["a"] });
  for (const site of ["a", "b", "constructor"]) fleet.hear(`${site}/info`, {});
  expect([fleet.contacts(), await fleet.drops("unlisted")]).toEqual([{ a: "online" }, 2]);
});

test("no value in any field breaks the status or the metrics", async () => {
  const fleet = await listening();
  const whole = () => stateOf({ alarms: [{ alarm: "vswr", raisedAt: "", shelved: {} }], maintenance: {} });
  const places = (tree: object): [object, string][] =>
    Object.entries(tree).flatMap(([key, value]) => [[tree, key], ...(value instanceof Object ? places(value) : [])]);
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.jsonValue(), fc.boolean(), async (index, value, retained) => {
      const state = whole();
      const [tree, key] = places(state)[index % places(state).length];
      tree[key] = value;
      fleet.hear("a/tx/state", state, retained);
      for (const topic of ["a/info", "a/tx/alarms/x"]) fleet.hear(topic, value, retained);
      expect(await fleet.metrics()).not.toMatch(/ (NaN|undefined|[+-]Inf)$/im);
    }),
    { numRuns: 300 },
  );
  expect(fleet.status().transmitters).toHaveLength(1);
});
