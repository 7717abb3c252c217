import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { testStore } from "../support/store.js";

test("a store that is being written is copied to one file, which a daemon can start from", async () => {
  const { dataDir, commit } = testStore();
  for (let i = 0; i < 100; i++) commit({ message: "x".repeat(9000) }, ["a"]);
  const writer = setInterval(() => commit({}, ["a"]), 5);
  const to = scratchDir();
  const result = await maskwatch(["backup", join(to, "maskwatch.db"), "--config", configFile({ dataDir })]);
  clearInterval(writer);
  expect([result.code, readdirSync(to)]).toEqual([0, ["maskwatch.db"]]);
  const events = Number(/(\d+) events/.exec(result.stdout)[1]);
  const { store } = testStore({ dataDir: to });
  expect(events).toBeGreaterThanOrEqual(100);
  expect([store.events().events[0].seq, store.outbox.depth("a")]).toEqual([events, events]);

  await maskwatch(["backup", to, "--data-dir", dataDir]);
  expect(readdirSync(to)).toContainEqual(expect.stringMatching(/^maskwatch-\d{8}T\d{6}Z\.db$/));
});

test("each mistake is named, and nothing is overwritten or left behind", async () => {
  const { dataDir } = testStore();
  const [existing, to] = [scratchFile("old.db", "old"), scratchDir()];
  const cases = [
    [existing, dataDir, /already exists/],
    [join(to, "no", "copy.db"), dataDir, /No copy was made/],
    [to, scratchDir(), /no record at/],
    [to, dirname(scratchFile("maskwatch.db", "junk".repeat(999))), /not a database/],
  ];
  for (const [target, from, message] of cases) {
    const { code, stderr } = await maskwatch(["backup", target, "--data-dir", from]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
  expect([readFileSync(existing, "utf8"), readdirSync(to)]).toEqual(["old", []]);
});
