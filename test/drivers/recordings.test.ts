import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replay } from "../support/replay.js";

const FOLDER = join(import.meta.dirname, "recordings");

test.each(readdirSync(FOLDER))("%s replays to its outcomes", async (name) => {
  const { recorded, replayed } = await replay(readFileSync(join(FOLDER, name), "utf8"));
  expect(recorded).not.toEqual([]);
  expect(replayed).toEqual(recorded);
});
