import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { Database } from "../../src/store/database.js";
import { MIGRATIONS } from "../../src/store/schema.js";
import { scratchDir } from "../support/cli.js";
import { testStore } from "../support/store.js";

function formatOne() {
  const dataDir = scratchDir();
  const path = join(dataDir, "maskwatch.db");
  new Sqlite(path).exec(readFileSync(new URL("fixtures/format-1.sql", import.meta.url), "utf8")).close();
  return { dataDir, path };
}

function inspect(db: Database) {
  const found = { version: db.version, schema: db.rows("SELECT name, sql FROM sqlite_schema ORDER BY name") };
  db.close();
  return found;
}

test("a file of format 1 opens with all that it held", () => {
  const { store, commit, queued } = testStore({ dataDir: formatOne().dataDir });
  const day = { fromMs: Date.UTC(2026, 0, 1), toMs: Date.UTC(2026, 0, 2) };
  expect(store.events().events.map(({ type }) => type)).toEqual(["maintenance_started", "acknowledged", "raised"]);
  expect(store.journal.saved()).toMatchObject({
    records: [{ alarm: "mask_violation", active: true, acknowledged: { user: "op" } }],
    maintenance: { tx: { user: "op" } },
  });
  expect([queued("mqtt"), store.notes.get("n"), commit().seq]).toEqual([[2, 3], { a: 1 }, 4]);
  expect(store.summary({ transmitter: "tx", name: "forward_power", ...day })).toMatchObject({ min: 490, mean: 500 });
  expect(store.totals("tx", day).onAir).toBe(2);
  expect(store.evidence(2).sweep.trace.levelDb).toEqual(Float64Array.of(-30.5, NaN, -31));
  expect(store.reference("tx").user).toBe("op");
});

test("a migrated file has the schema of a new one", () => {
  expect(inspect(Database.open(formatOne().path))).toEqual(inspect(Database.open(":memory:")));
});

test("migrations are applied all or not at all", () => {
  const { path } = formatOne();
  const before = inspect(Database.open(path));
  const next = [...MIGRATIONS, "CREATE TABLE later (a)"];
  expect(() => Database.open(path, [...next, "DROP TABLE missing"])).toThrow(/missing/);
  expect(inspect(Database.open(path))).toEqual(before);
  const after = inspect(Database.open(path, next));
  expect([after.version, after.schema.length]).toEqual([next.length, before.schema.length + 1]);
});
