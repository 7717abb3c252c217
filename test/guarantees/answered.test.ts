import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../src/store/backup.js";
import { Sessions } from "../../src/web/access/sessions.js";
import { scratchDir } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { ANALYZER } from "../support/site.js";
import { memoryStorage } from "../support/storage.js";
import { faulty, HOUR, PAT, plant, reflectedAt } from "./plant.js";

test.each(["acknowledge", "shelve"])(
  "to %s low power does not answer high power, though one blip is no fault",
  async (act) => {
    const it = await plant();
    it.values.forward_power = 300;
    await it.pass(7);
    if (act === "shelve") it.daemon.alarms.shelve("tx", "forward_power", HOUR, PAT);
    else it.daemon.alarms.acknowledge("tx", "forward_power", PAT);
    it.values.forward_power = 900;
    await it.pass(2);
    it.values.forward_power = 300;
    await it.pass(2);
    expect(it.news()).toHaveLength(2);
    it.values.forward_power = 900;
    await it.pass(7);
    expect([it.news(), it.view("forward_power").state]).toEqual([["raised forward_power warning"], "unacknowledged"]);
  },
);

test("to acknowledge bands under the floor does not answer an overload, and an upgrade pages for neither", async () => {
  const it = await plant({}, { analyzer: { ...ANALYZER, every: "2s" }, forecast: { enabled: false } });
  const { sweep } = it;
  let overloaded = false;
  it.sweep = async (request) => {
    const trace = await sweep(request);
    const floorDb = Math.max(...trace.levelDb) - 62;
    return { ...trace, overloaded, levelDb: trace.levelDb.map((db) => Math.max(db, floorDb + (db % 0.1))) };
  };
  await it.pass(12);
  it.daemon.alarms.acknowledge("tx", "mask_unverified", PAT);
  it.daemon.store.journal.save("tx", { record: { ...it.daemon.alarms.record("tx", "mask_unverified"), causes: [] } });
  await it.reload();
  await it.pass(12);
  expect(it.news()).toEqual(["raised mask_unverified warning", "acknowledged mask_unverified"]);
  overloaded = true;
  await it.pass(12);
  expect(it.news()).toEqual(["raised mask_unverified warning"]);
  overloaded = false;
  await it.pass(60);
  expect(it.news()).toEqual([]);
});

test("a second reading that loses its value pages again", async () => {
  const it = await plant({}, { limits: { temperature: { warnAbove: 60 } } });
  it.values.temperature = null;
  await it.pass(8);
  it.daemon.alarms.acknowledge("tx", "reading_unknown", PAT);
  it.values.reflected_power = null;
  await it.pass(8);
  const page = "raised reading_unknown warning";
  expect(it.news()).toEqual([page, "acknowledged reading_unknown", page]);
});

test.each(["locked", "full"])(
  "an acknowledgement does not outlive a clearing that a %s store lost",
  async (trouble) => {
    const it = await faulty();
    it.daemon.alarms.acknowledge("tx", "vswr", PAT);
    await it.pass(1);
    const release = it.lock();
    it.values.reflected_power = 1;
    await it.pass(33);
    await it.stop();
    release();
    if (trouble === "full") writeFileSync(join(it.dataDir, "maskwatch.unwritten"), "");
    it.news();
    it.values.reflected_power = reflectedAt(4);
    await it.start();
    await it.pass(8);
    expect([it.news(), it.view("vswr").state]).toEqual([["raised vswr critical"], "unacknowledged"]);
  },
);

test("a window that ran out in a power cut ends once the date is set right", async () => {
  const it = await plant();
  it.daemon.alarms.startMaintenance("tx", 4 * HOUR, PAT);
  await it.kill();
  const trueMs = it.clock.wallMs() + 48 * HOUR;
  it.clock.stepWall(-it.clock.wallMs());
  await it.start();
  await it.pass(1);
  expect(it.daemon.alarms.maintenance("tx")).not.toBeNull();
  it.clock.stepWall(trueMs);
  await it.pass(1);
  expect(it.daemon.alarms.maintenance("tx")).toBeNull();
});

test("a clock set back and a reload do not stretch a window", async () => {
  const it = await plant();
  it.daemon.alarms.startMaintenance("tx", 20_000, PAT);
  await it.pass(15);
  it.clock.stepWall(-HOUR);
  await it.reload();
  await it.pass(6);
  expect(it.daemon.alarms.maintenance("tx")).toBeNull();
});

test("a login that has expired does not work after a boot in 1970, and one that has not works once the date is set", () => {
  const [clock, { notes }] = [new ManualClock(), memoryStorage()];
  const boot = () => new Sessions({ pat: { passwordHash: { salt: "salt" } } }, notes, clock);
  const old = boot().open("pat");
  clock.stepWall(20 * 24 * HOUR);
  const recent = boot().open("pat");
  const trueMs = clock.wallMs() + 20 * 24 * HOUR;
  clock.stepWall(-clock.wallMs());
  const sessions = boot();
  expect(sessions.userOf(old)).toBeUndefined();
  clock.stepWall(trueMs);
  expect([sessions.userOf(old), sessions.userOf(recent)]).toEqual([undefined, "pat"]);
});

test.each([
  ["stays on", 500, []],
  ["goes off again", 0, ["raised off_air critical"]],
])("a window that ends just after power returns pages only for what is so: it %s", async (_, laterW, pages) => {
  const it = await plant();
  it.daemon.alarms.startMaintenance("tx", HOUR, PAT);
  it.values.forward_power = 0;
  await it.pass(10);
  it.values.forward_power = 500;
  await it.pass(3);
  it.daemon.alarms.endMaintenance("tx", PAT);
  await it.reload();
  await it.pass(3);
  it.values.forward_power = laterW;
  await it.pass(35);
  expect(it.news().filter((each) => !each.startsWith("maintenance"))).toEqual(pages);
});

test.each([
  ["at once, on a new computer", { isSameFolder: false, laterMs: 0 }, "maintenance"],
  ["a day later, on a new computer", { isSameFolder: false, laterMs: 24 * HOUR }, "unacknowledged"],
  ["over a record that has gone on", { isSameFolder: true, laterMs: 0 }, "unacknowledged"],
])("the answers in a backup that is restored %s", async (_, { isSameFolder, laterMs }, state) => {
  const it = await faulty();
  it.daemon.alarms.acknowledge("tx", "vswr", PAT);
  it.daemon.alarms.startMaintenance("tx", 99 * HOUR, PAT);
  const copy = join(scratchDir(), "copy.db");
  await backUp(it.dataDir, copy, it.clock.wallMs());
  it.daemon.alarms.endMaintenance("tx", PAT);
  await it.stop();
  const dataDir = isSameFolder ? it.dataDir : scratchDir();
  cpSync(copy, join(dataDir, "maskwatch.db"));
  it.clock.stepWall(laterMs);
  await it.start({ dataDir });
  await it.pass(3);
  expect(it.view("vswr").state).toBe(state);

  it.daemon.alarms.startMaintenance("tx", HOUR, PAT);
  await it.stop();
  await it.start();
  await it.pass(3);
  expect(it.view("vswr").state).toBe("maintenance");
});

test("a shelf that an older version gave no causes holds through a recurrence, but not a later cause", async () => {
  const it = await plant();
  const hold = (watts: number, seconds: number) => ((it.values.forward_power = watts), it.pass(seconds));
  await hold(300, 7);
  it.daemon.alarms.shelve("tx", "forward_power", HOUR, PAT);
  await hold(500, 33);
  const record = it.daemon.alarms.record("tx", "forward_power");
  it.daemon.store.journal.save("tx", { record: { ...record, causes: [], shelf: { ...record.shelf, causes: [] } } });
  await it.reload();
  it.news();
  await hold(300, 9);
  expect(it.news()).toEqual([]);
  await hold(900, 7);
  expect(it.news()).toEqual(["raised forward_power warning"]);
});

test("a reading that has its value back clears its alarm while the transmitter is off the air", async () => {
  const it = await plant({}, { limits: { temperature: { warnAbove: 60 } } });
  Object.assign(it.values, { forward_power: 0, reflected_power: 0, temperature: null });
  await it.pass(15);
  it.values.temperature = 40;
  await it.pass(33);
  expect(it.events("reading_unknown")).toEqual(["raised", "cleared"]);
});
