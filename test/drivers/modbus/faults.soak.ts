import { execFile } from "node:child_process";
import { expect, test } from "vitest";
import { packagePath } from "../../../src/base/package.js";

const soak = (...flags: string[]) =>
  new Promise<{ wrong: number; values: number }>((resolve) => {
    const args = ["--expose-gc", packagePath("test/bench/modbus-faults.js"), "--requests", "5000", ...flags];
    execFile(process.execPath, args, (_, stdout) => resolve(JSON.parse(stdout)));
  });

test("a seeded mix of faults publishes no wrong value, and leaves no handle or timer", async () => {
  const result = await soak();
  expect(result).toMatchObject({ wrong: 0, left: { handles: 0, timers: 0 } });
  expect(result.values).toBeGreaterThan(3000);
});

test("it does show wrong values once replies are later than the quarantine", async () => {
  expect((await soak("--late-by", "12")).wrong).toBeGreaterThan(0);
});
