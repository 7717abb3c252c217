import { expect, test } from "vitest";
import { openReader } from "../../src/store/reader.js";
import { scratchDir } from "../support/cli.js";
import { testStore } from "../support/store.js";

test("events, alarm state, windows, notes and queues outlive a restart, and numbering goes on", () => {
  const { store, dataDir, commit } = testStore();
  const record = { transmitter: "tx", alarm: "vswr", active: true };
  const maintenance = { user: "op", sinceMs: 1, untilMs: 2 };
  const first = commit({}, ["a", "b"], { record, maintenance });
  commit({ transmitter: "old" }, ["a"], { record: { ...record, transmitter: "old" }, maintenance });
  commit({ transmitter: "old" }, [], { maintenance: null });
  store.journal.forget("old", "vswr");
  store.notes.set("kept", { n: 1 });
  store.notes.set("gone", 1);
  store.notes.set("gone", undefined);
  store.outbox.done("a", [1]);
  store.close();

  const again = testStore({ dataDir });
  expect(again.store.journal.saved()).toEqual({ records: [record], maintenance: { tx: maintenance } });
  expect(["kept", "gone"].map(again.store.notes.get)).toEqual([{ n: 1 }, undefined]);
  expect([again.queued("a"), again.store.outbox.peek("b", 5)]).toEqual([[2], [first]]);
  expect(again.commit().seq).toBe(4);
});

test("an event can be queued again after delivery, but never twice at once", () => {
  const { store, commit, queued } = testStore();
  const [first] = [commit({}, ["a"]), commit({}, ["a"])];
  store.outbox.done("a", [1, 1, 99]);
  store.outbox.add("a", first);
  store.outbox.add("a", first);
  expect([queued("a"), store.outbox.depth("a"), store.outbox.peek("a", 5, 1).length]).toEqual([[1, 2], 2, 1]);
});

test("a full queue drops its oldest and says so, and the record keeps them", () => {
  const { store, commit, queued } = testStore({ keys: { mostQueued: 10 } });
  for (let i = 0; i < 13; i++) commit({}, ["a"]);
  expect(queued("a")).toEqual([4, 5, 6, 7, 8, 9, 10, 11, 12, 13]);
  expect([store.outbox.depth("a"), store.health().dropped.get("a"), store.events().events.length]).toEqual([10, 3, 13]);
  store.outbox.done("a", queued("a"));
  expect(store.health().dropped.size).toBe(0);
});

test("events are paged both ways and filtered, and a search is plain text", () => {
  const { store, commit, clock } = testStore();
  const startMs = clock.wallMs();
  const each = [
    {},
    { transmitter: "b" },
    { alarm: "off_air", severity: "critical" },
    { type: "cleared", raisedSeq: 1 },
  ];
  for (const fields of [...each, { note: `100% 'Ice' "on" it` }]) {
    commit(fields);
    clock.stepWall(1000);
  }
  const seqs = (query) => store.events(query).events.map(({ seq }) => seq);
  expect([seqs({ limit: 2 }), seqs({ beforeSeq: 3 }), seqs({ afterSeq: 3 })].join(" ")).toBe("5,4 2,1 4,5");
  expect([4, 5].map((limit) => store.events({ limit }).more)).toEqual([true, false]);
  expect(seqs({ fromMs: startMs + 1000, toMs: startMs + 3000, order: "oldest" })).toEqual([2, 3]);
  const filters = [{ transmitter: "b" }, { alarm: "off_air" }, { severity: "critical" }, { type: "cleared" }];
  expect([...filters, { raisedSeq: 1 }].map(seqs)).toEqual([[2], [3], [3], [4], [4]]);
  expect(["%", `'ice' "ON"`, "severity", "' OR 1 --"].map((text) => seqs({ text }))).toEqual([[5], [5], [], []]);
});

test("a reader needs no lock, and sees one moment", () => {
  const { dataDir, commit } = testStore();
  commit();
  const reader = openReader(dataDir);
  commit();
  expect(reader.events().events).toHaveLength(1);
  reader.close();
  expect(() => openReader(scratchDir())).toThrow(/no record at/);
});
