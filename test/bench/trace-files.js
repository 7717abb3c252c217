// How reading and judging grow with a file's size: node test/bench/trace-files.js
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkFile } from "../../dist/lib/src/spectrum/check-file.js";
import { JUDGING, plainCsv, rowsOf } from "./support/trace.js";

const SELF = fileURLToPath(import.meta.url);
/** Ten times the size may take this many times the time or memory. A square law would take a hundred. */
const MOST_GROWTH = 20;

const LAYOUTS = {
  plain: plainCsv,
  "quoted, falling": (rows) =>
    rows
      .map(([hz, db]) => `"${hz}";"${db.replace(".", ",")}"\n`)
      .reverse()
      .join(""),
  "R&S DAT": (rows) => `Type;FSW;\nValues;${rows.length};\n${rows.map((row) => row.join(";")).join("\n")}\n`,
  rtl_power: (rows) => {
    const hops = Array.from({ length: Math.floor(rows.length / 100) }, (_, k) => rows.slice(100 * k, 100 * k + 100));
    const stepHz = 20e6 / (rows.length - 1);
    return hops
      .map(
        (hop) =>
          `2025-03-01,10:00:00,${hop[0][0]},${hop[0][0] + 100 * stepHz},${stepHz},8,${hop.map(([, db]) => db)}\n`,
      )
      .join("");
  },
};

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return stdout;
}

function measureFile(path) {
  const before = process.memoryUsage().rss;
  const startMs = performance.now();
  checkFile(readFileSync(path), JUDGING);
  const ms = performance.now() - startMs;
  console.log(JSON.stringify({ ms, mb: (process.resourceUsage().maxRSS * 1024 - before) / 2 ** 20 }));
}

function measureAll(path) {
  for (const [name, write] of Object.entries(LAYOUTS)) {
    const [small, large] = [100_001, 1_000_001].map((points) => {
      writeFileSync(path, write(rowsOf(points)));
      return JSON.parse(node(SELF, path));
    });
    const cost = ({ ms, mb }) => `${ms.toFixed(0)} ms and ${mb.toFixed(0)} MB`;
    console.log(`${name}: 100,000 points in ${cost(small)}; a million in ${cost(large)}`);
    if (large.ms > MOST_GROWTH * small.ms || large.mb > MOST_GROWTH * small.mb) process.exitCode = 1;
  }
}

if (process.argv[2]) {
  measureFile(process.argv[2]);
} else {
  const dir = mkdtempSync(join(tmpdir(), "maskwatch-"));
  try {
    measureAll(join(dir, "trace.csv"));
  } finally {
    rmSync(dir, { recursive: true });
  }
}
