import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFile } from "../support/cli.js";
import { configFile, launch, metric } from "../support/daemon.js";
import { compiled, exampleUnder } from "./support.js";

test("the architecture page's measurement compiles, and one line gives it a key, status, alarm, metric and row", async () => {
  const source = exampleUnder("docs/architecture.md", "Add a measurement")
    .replaceAll('"../../', '"../lib/src/')
    .replaceAll('"../contract', '"../lib/src/measurements/contract');
  const program = join(dirname(await compiled(source)), "main.js");
  writeFileSync(
    program,
    `import { filterAge } from "./example.js";
    import { MEASUREMENTS } from "../lib/src/measurements/index.js";
    MEASUREMENTS.push(filterAge);
    await import("../lib/src/cli.js");`,
  );
  const transmitters = { tx: { channel: 27, mask: "simple", filterSweptOn: "2001-01-01" } };
  const daemon = await launch(["run", "--config", configFile({ transmitters })], {}, program);
  const [status] = (await daemon.json("/api/v1/status")).transmitters;
  expect(status.filterAge.days).toBeGreaterThan(365);
  expect(status.alarms).toMatchObject([{ alarm: "filter_due", label: "Filter due", category: "deadline" }]);
  expect(status.rows).toContainEqual(expect.objectContaining({ title: "Mask filter" }));
  expect(metric(await daemon.metrics(), "maskwatch_filter_age_seconds", { transmitter: "tx" })).toBeGreaterThan(0);
  expect(JSON.stringify(await daemon.json("/api/v1/openapi.json"))).toContain("filterAge");
});

test("the integration page's program compiles against the package's types, and runs", async () => {
  const program = await compiled(exampleUnder("docs/integration.md", "Judge a trace"));
  const levelDb = (mhz: number) => (mhz > 548.2 && mhz < 553.8 ? -20 : -130);
  const rows = Array.from({ length: 1001 }, (_, i) => 541 + i / 50).map(
    (mhz) => `${Math.round(mhz * 1e6)},${levelDb(mhz)}`,
  );
  const trace = scratchFile("trace.csv", `Frequency (Hz),Level (dBm)\n${rows.join("\n")}\n`);
  expect(String(execFileSync(process.execPath, [program, trace]))).toMatch(/^pass \d/);
});
