import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FAULTS } from "./faults.js";
import { FOUND } from "./found.js";
import { simulate } from "./simulate.js";

const HERE = import.meta.dirname;

test("the guarantees hold for a few seeds, and in each story that once broke one", async () => {
  const { code, text } = await simulate("--seeds", "4");
  expect(text).toContain("4 of 4 seeds held");
  for (const name of Object.keys(FOUND)) expect(text).toContain(`Holds: ${name}`);
  expect(code).toBe(0);
});

test("every fault that can be put back still fits the built code", () => {
  for (const [file, old] of Object.values(FAULTS).flatMap(({ patches }) => patches)) {
    expect(readFileSync(join(HERE, `../../dist/lib/src/${file}.js`), "utf8").includes(old), `${file}: ${old}`).toBe(
      true,
    );
  }
});

test("the oracle, the plan and the truth import nothing of the daemon", () => {
  const oracle = readdirSync(join(HERE, "oracle")).map((name) => `oracle/${name}`);
  for (const file of [...oracle, "plan.js", "site.js", "truth.js", "random.js"]) {
    const imported = [...readFileSync(join(HERE, file), "utf8").matchAll(/ from "(.*)";/g)].map(([, path]) => path);
    const isOwn = (path: string) => /^(\.\/[\w-]+|\.\.\/plan)\.js$/.test(path);
    expect(
      imported.filter((path) => !isOwn(path)),
      file,
    ).toEqual([]);
  }
});
