import { expect, test } from "vitest";
import { maskwatch, scratchFile } from "../../support/cli.js";

const rows = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join("");

test.each([
  ["a table", () => rows(2e6, (i) => `${5e8 + i}.000000,-100.123456\r\n`)],
  [
    "hackrf_sweep",
    () => rows(4e5, (i) => `2026-01-02, 03:04:05, ${i * 5e3}, ${(i + 1) * 5e3}, 1000, 2, -1, -2, -3, -4, -5\n`),
  ],
  ["RTLSDR Scanner", () => `["RTLSDR Scanner", {"Spectrum": {"1": {${rows(2e6, (i) => `"5.${i}": -45.1, `)}}}}]`],
  ["Workbench", () => `<scan_data_source><data_set>${rows(2e6, () => "<v>-99.5</v>\n")}</data_set>`],
])("two million points in %s are refused within a heap of 128 MB", { timeout: 60_000 }, async (_, write) => {
  const env = { NODE_OPTIONS: "--max-old-space-size=128" };
  const result = await maskwatch(["inspect", scratchFile("large", write())], { env });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/over a million points/) });
});
