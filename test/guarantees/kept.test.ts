import { mkdirSync, readFileSync, renameSync, rmdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { backUp } from "../../src/store/backup.js";
import { noteAt } from "../../src/store/notes.js";
import { scratchDir } from "../support/cli.js";
import { memoryStorage } from "../support/storage.js";
import { testStore } from "../support/store.js";
import { faulty, HOUR, meter, PAT, plant, reflectedAt } from "./plant.js";

test("a store that cannot be read at the start gives back its silence, window and alarms, and loses none", async () => {
  const it = await plant();
  await it.pass(6);
  it.values.forward_power = 0;
  await it.pass(15);
  it.daemon.alarms.startMaintenance("tx", 9 * HOUR, PAT);
  const accounts = () => it.daemon.store.notes.get("fcc-clocks").accounts;
  const before = accounts();
  expect(before.tx.times.silentSince).toBeDefined();
  await it.stop();
  it.clock.stepWall(HOUR);

  // A lock that keeps readers out would cost seconds of real time. A folder in the file's place fails at once.
  const file = join(it.dataDir, "maskwatch.db");
  renameSync(file, `${file}.away`);
  mkdirSync(file);
  await it.start();
  await it.pass(12);
  rmdirSync(file);
  renameSync(`${file}.away`, file);
  await it.pass(12);
  expect([accounts(), it.view("off_air").state]).toEqual([before, "maintenance"]);
  await it.stop();
  await it.start();
  expect([accounts(), it.view("off_air").state]).toEqual([before, "maintenance"]);
});

test("a reload keeps what a locked store could not take", async () => {
  const it = await plant();
  const release = it.lock();
  it.failures.ops = new Error("No route to host");
  it.values.reflected_power = reflectedAt(4);
  await it.pass(8);
  it.values.reflected_power = 1;
  await it.pass(33);
  it.daemon.alarms.startMaintenance("tx", HOUR, PAT);
  await it.reload();
  release();
  it.failures.ops = undefined;
  await it.pass(6);
  expect(it.news()).toEqual(["raised vswr critical", "cleared vswr", "maintenance_started maintenance"]);
  await it.stop();
  await it.start();
  expect([it.events("vswr"), it.daemon.alarms.maintenance("tx")?.user]).toEqual([["raised", "cleared"], "pat"]);
});

test("a reload into another folder takes the alarms and undelivered events along", async () => {
  const it = await faulty({}, { ops: new Error("No route to host") });
  const { raisedSeq } = it.view("vswr");
  it.failures.ops = undefined;
  it.values.reflected_power = 1;
  await it.reload({ dataDir: scratchDir() });
  await it.pass(33);
  expect(it.news()).toEqual(["raised vswr critical", "cleared vswr"]);
  expect(it.daemon.store.events({ raisedSeq }).events).toHaveLength(2);
});

test("a reload is refused a folder that has another record, or cannot take one, and both stay as they were", async () => {
  const it = await faulty();
  const ledger = () => it.daemon.store.notes.get("fcc-clocks").accounts.tx.times.watchedSince;
  const [older, watchedSince] = [it.dataDir, ledger()];
  await it.stop();
  const dataDir = scratchDir();
  await it.start({ dataDir });
  it.daemon.alarms.startMaintenance("tx", HOUR, PAT);
  await it.pass(8);
  await expect(it.reload({ dataDir: older })).rejects.toThrow(/holds another\. Restart/);
  await expect(it.start({ dataDir: join(older, "maskwatch.db", "data") })).rejects.toThrow(/ENOTDIR.*Mend that/);
  await it.start({ dataDir });
  expect(it.view("vswr").state).toBe("maintenance");
  await it.stop();
  await it.start({ dataDir: older });
  expect([ledger(), it.view("vswr").state]).toEqual([watchedSince, "unacknowledged"]);
});

test("a move back to a folder brings back no window that has ended, and no page that has gone", async () => {
  const it = await faulty({}, { ops: new Error("No route to host") });
  it.daemon.alarms.startMaintenance("tx", HOUR, PAT);
  it.failures.ops = undefined;
  await it.reload({ dataDir: scratchDir() });
  it.values.reflected_power = 1;
  await it.pass(33);
  it.daemon.alarms.endMaintenance("tx", PAT);
  await it.pass(1);
  expect(it.news()).toContain("cleared vswr");
  await it.reload({ dataDir: it.dataDir });
  await it.pass(2);
  expect([it.daemon.alarms.maintenance("tx"), it.news()]).toEqual([null, []]);
});

test("a move away from a record that never could be read takes along what has happened since", async () => {
  const dataDir = scratchDir();
  mkdirSync(join(dataDir, "maskwatch.db"));
  const it = await faulty({ dataDir });
  it.daemon.alarms.acknowledge("tx", "vswr", PAT);
  await it.reload({ dataDir: scratchDir() });
  await it.pass(10);
  expect([it.view("vswr").state, it.news()]).toEqual(["acknowledged", ["raised vswr critical", "acknowledged vswr"]]);
});

test("a note that cannot be understood is set aside before it is replaced", () => {
  const { notes } = memoryStorage();
  notes.set("count", "many");
  const note = noteAt(notes, "count", z.number());
  note.set((note.get() ?? 0) + 1);
  expect([notes.get("count"), notes.get("count.unreadable")]).toEqual([1, "many"]);
});

test("a backup carries the noise floors, and the first start on it puts them back", async () => {
  const { dataDir } = testStore();
  mkdirSync(join(dataDir, "noise-floor"));
  writeFileSync(join(dataDir, "noise-floor", "tx.json"), '{"levelDb":-97}');
  const restored = scratchDir();
  expect(await backUp(dataDir, join(restored, "maskwatch.db"), 0)).toMatchObject({ noiseFloors: 1 });
  testStore({ dataDir: restored });
  expect(readFileSync(join(restored, "noise-floor", "tx.json"), "utf8")).toBe('{"levelDb":-97}');
});

test.each([
  ["the same station", {}, true],
  ["a station that has changed its channel", { channel: 30 }, true],
  ["another station", { callSign: "K27ZZ-D" }, false],
])("a new name in the config carries on the count of a silence: %s", async (_, change, isKept) => {
  const keys = { callSign: "K27AB-D" };
  const it = await plant({}, keys);
  await it.pass(6);
  it.values.forward_power = 0;
  await it.pass(15);
  const since = () => it.daemon.store.notes.get("fcc-clocks").accounts[it.id].times.silentSince;
  const before = since();
  await it.stop();
  it.id = "k27ab";
  Object.assign(keys, change);
  await it.start();
  await it.pass(15);
  expect(Math.sign(since() - before)).toBe(isKept ? 0 : 1);
});

test("a new name takes over the deadlines that were counted last, and not those of a transmitter retired before", async () => {
  const tx = { callSign: "K27AB-D", channel: 27, mask: "simple", meters: { amp: meter(["forward_power"]) } };
  const it = await plant({ transmitters: { old: tx, fresh: { ...tx, meters: {} } } });
  await it.reload({ transmitters: { fresh: tx } });
  await it.reload({ transmitters: { main: tx } });
  await it.reload();
  expect(Object.keys(it.daemon.store.notes.get("fcc-clocks").accounts)).toEqual(["old", "main"]);
});
