import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The time limits only catch hangs; nothing here measures speed.
const limits = { testTimeout: 90_000, hookTimeout: 60_000, expect: { poll: { timeout: 30_000, interval: 20 } } };
// One more than the cores, since these tests often wait on a child process or a pty.
const quick = { ...limits, maxWorkers: availableParallelism() + 1 };
const emulated = {
  testTimeout: 900_000,
  hookTimeout: 1_800_000,
  expect: { poll: { timeout: 600_000, interval: 1000 } },
};

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...quick,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/docs/**", "test/interop/**", "test/browser/**", "test/system/**"],
          // Loading the product afresh for each file would take a quarter of the time.
          isolate: false,
        },
      },
      // These watch the schemas being built, and so need them loaded afresh.
      { test: { ...quick, name: "docs", include: ["test/docs/**/*.test.ts"] } },
      { test: { ...limits, name: "soak", include: ["test/**/*.soak.ts"], testTimeout: 300_000 } },
      { test: { ...limits, name: "interop", include: ["test/interop/**/*.test.ts"] } },
      { test: { ...emulated, name: "system", include: ["test/system/**/*.test.ts"] } },
      { test: { ...limits, name: "browser", include: ["test/browser/**/*.test.ts"] } },
    ],
  },
});
