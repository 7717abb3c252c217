import { closeSync, copyFileSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { scratchDir, scratchFile } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { testStore } from "../support/store.js";

const fileOf = (dataDir: string) => join(dataDir, "maskwatch.db");
const record = { transmitter: "tx", alarm: "vswr", active: true };
const seqsOf = (store) => store.events({ order: "oldest" }).events.map(({ seq }) => seq);

/** Another program takes the write lock, and gives the way to let go. */
function block(dataDir: string) {
  const other = new Sqlite(fileOf(dataDir)).exec("BEGIN IMMEDIATE");
  return () => void other.close();
}

/** Overwrites a table's root page. */
function wreck(dataDir: string, table: string) {
  const db = new Sqlite(fileOf(dataDir));
  const page = db.prepare("SELECT rootpage FROM sqlite_schema WHERE name = ?").pluck().get(table);
  db.pragma("wal_checkpoint(TRUNCATE)");
  db.close();
  const fd = openSync(fileOf(dataDir), "r+");
  writeSync(fd, Buffer.alloc(4096, 0xa5), 0, 4096, (page - 1) * 4096);
  closeSync(fd);
}

test("while writes fail, queues and queries go on from memory, and all is written afterwards", async () => {
  const { store, dataDir, clock, commit, queued } = testStore();
  commit({}, ["a", "b"]);
  commit({}, ["a"]);
  const release = block(dataDir);
  commit({}, ["a"], { record });
  commit({}, ["a"]);
  store.notes.set("n", 1);
  store.record("tx", "vswr", "", 1.5, clock.wallMs());
  expect([store.health().problem, queued("a"), seqsOf(store)]).toEqual([
    "database is locked",
    [1, 2, 3, 4],
    [1, 2, 3, 4],
  ]);
  store.outbox.done("a", [1, 3]);
  await clock.advance(121_000);
  expect([queued("a"), store.outbox.depth("a"), store.outbox.peek("a", 1)[0].seq]).toEqual([[2, 4], 2, 2]);
  expect(store.saveReference("tx", undefined)).toBe(false);
  release();
  await clock.advance(5000);
  expect([store.health().problem, commit().seq]).toEqual([undefined, 5]);
  store.close();

  const again = testStore({ dataDir });
  expect([again.queued("a"), again.queued("b"), seqsOf(again.store)]).toEqual([[2, 4], [1], [1, 2, 3, 4, 5]]);
  expect([again.store.journal.saved().records, again.store.notes.get("n")]).toEqual([[record], 1]);
  expect(again.store.summary({ transmitter: "tx", name: "vswr", fromMs: 0, toMs: Infinity }).max).toBe(1.5);
});

test("numbers that never reached the disk are not used again after a crash", () => {
  const { dataDir, store } = testStore();
  const used = Array.from({ length: 250 }, () => store.journal.nextSeq());
  const crashed = scratchDir();
  for (const name of ["maskwatch.db", "maskwatch.db-wal", "maskwatch.seq"]) {
    copyFileSync(join(dataDir, name), join(crashed, name));
  }
  expect(testStore({ dataDir: crashed }).commit().seq - used.at(-1)).toSatisfy((gap) => gap > 0 && gap <= 101);
});

test("a damaged file is set aside as it was, and its alarms and undelivered events carry over", async () => {
  const { store, dataDir, commit } = testStore();
  commit({}, []);
  commit({}, ["a"], { record });
  store.close();
  wreck(dataDir, "history");
  const damaged = readFileSync(fileOf(dataDir));

  const again = testStore({ dataDir });
  const { problem, setAside } = again.store.health();
  expect([problem, setAside]).toEqual([undefined, ["maskwatch.db.damaged-20260101T000000Z"]]);
  expect(readFileSync(join(dataDir, setAside[0])).equals(damaged)).toBe(true);
  again.store.close();
  const third = testStore({ dataDir });
  expect([third.queued("a"), third.store.journal.saved().records, third.commit().seq]).toEqual([[2], [record], 3]);
  rmSync(join(dataDir, setAside[0]));
  await third.clock.advance(5000);
  expect(third.store.health().setAside).toEqual([]);
});

test("damage found while running loses no event, and the old file keeps what was in its log", async () => {
  const { store, dataDir, clock, commit, queued } = testStore();
  wreck(dataDir, "series");
  commit({}, [], { record });
  commit({}, ["a"]);
  expect(store.series()).toEqual([]);
  commit({}, ["a"]);
  expect(store.health().problem).toMatch(/malformed/);
  await clock.advance(5000);
  commit({}, ["a"]);
  expect([store.health().problem, queued("a"), store.outbox.depth("a")]).toEqual([undefined, [2, 3, 4], 3]);
  const old = new Sqlite(join(dataDir, store.health().setAside[0]), { readonly: true });
  expect(old.prepare("SELECT seq FROM events ORDER BY seq").pluck().all()).toEqual([1, 2]);
  old.close();
  store.close();
  expect(testStore({ dataDir }).store.journal.saved().records).toEqual([record]);
});

test("with every file overwritten, twice, nothing is deleted and no number comes again", () => {
  const dataDir = scratchDir();
  const seqs = [0, 1, 2].map((run) => {
    const clock = new ManualClock(Date.UTC(2026, 0, 1) + 10 * run);
    const { store, commit } = testStore({ dataDir, clock });
    const { seq } = commit();
    expect([store.health().problem, store.health().setAside.length]).toEqual([undefined, run]);
    store.close();
    for (const ending of ["db", "lock", "seq"]) writeFileSync(join(dataDir, `maskwatch.${ending}`), "junk".repeat(999));
    return seq;
  });
  expect(seqs[0] < seqs[1] && seqs[1] < seqs[2]).toBe(true);
});

test("an emptied file does not start the numbers again", () => {
  const { store, dataDir, commit } = testStore();
  commit();
  store.close();
  writeFileSync(fileOf(dataDir), "");
  expect(testStore({ dataDir }).commit().seq).toBe(2);
});

test("a dataDir that cannot be made at the start is taken up when it can", async () => {
  const obstacle = scratchFile("disk", "");
  const { store, dataDir, clock, commit, queued } = testStore({ dataDir: join(obstacle, "data") });
  const { seq } = commit({}, ["a"]);
  expect([store.health().problem, queued("a")]).toEqual([expect.stringContaining("ENOTDIR"), [seq]]);
  expect(seq).toBeGreaterThan(clock.wallMs());
  rmSync(obstacle);
  mkdirSync(obstacle);
  await clock.advance(5000);
  store.close();
  const again = testStore({ dataDir });
  expect([again.queued("a"), again.commit().seq]).toEqual([[seq], seq + 1]);
});

test("a second store on one folder is refused until the first closes", () => {
  const { store, dataDir } = testStore();
  expect(() => testStore({ dataDir })).toThrow(/already running/);
  store.close();
  expect(testStore({ dataDir }).store.health().problem).toBeUndefined();
});

test("a newer file is refused untouched, even where only its log says so", () => {
  const { store, dataDir } = testStore();
  store.close();
  const newer = new Sqlite(fileOf(dataDir));
  newer.pragma("user_version = 99");
  const crashed = scratchDir();
  const names = ["maskwatch.db", "maskwatch.db-wal", "maskwatch.seq"];
  for (const name of names) copyFileSync(join(dataDir, name), join(crashed, name));
  newer.close();
  const contents = () => names.map((name) => readFileSync(join(crashed, name), "base64"));
  const before = contents();
  expect(() => testStore({ dataDir: crashed })).toThrow(/newer maskwatch \(format 99/);
  expect(contents()).toEqual(before);
  expect(readdirSync(crashed).join()).not.toContain("damaged");
});

test("another program's database is refused", () => {
  const dataDir = scratchDir();
  new Sqlite(fileOf(dataDir)).exec("CREATE TABLE theirs (a)").close();
  expect(() => testStore({ dataDir })).toThrow(/another program's/);
});
