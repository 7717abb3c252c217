// Speed of the verdict and of `check`, and how reading grows with a file's size: node test/bench/trace-files.js
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkFile } from "../../dist/src/spectrum/check-file.js";
import { judge } from "../../dist/src/spectrum/judge.js";

const SELF = fileURLToPath(import.meta.url);
const CLI = fileURLToPath(new URL("../../dist/src/cli.js", import.meta.url));
const OPTIONS = { name: "bench", channel: 27, mask: "stringent", rbwHz: 10e3 };
/** Ten times the size may take this many times the time or memory. A square law would take a hundred. */
const MOST_GROWTH = 20;

const rowsOf = (points) =>
  Array.from({ length: points }, (_, i) => {
    const hz = Math.round(541e6 + (i * 20e6) / (points - 1));
    const away = Math.abs(hz - 551e6) / 1e6;
    return [hz, ((away < 2.8 ? -47 : Math.max(-127, -89 - 14 * Math.max(0, away - 3.5))) + Math.sin(i) / 3).toFixed(2)];
  });
const LAYOUTS = {
  plain: (rows) => `frequency_hz,level_dbm\n${rows.join("\n")}\n`,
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

/** The least time, which is the one least disturbed by other work. */
function bestMs(runs, work) {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return stdout;
}

function measureFile(path) {
  const before = process.memoryUsage().rss;
  const ms = bestMs(1, () => checkFile(readFileSync(path), OPTIONS));
  console.log(JSON.stringify({ ms, mb: (process.resourceUsage().maxRSS * 1024 - before) / 2 ** 20 }));
}

function measureAll(path) {
  writeFileSync(path, LAYOUTS.plain(rowsOf(2001)));
  const { trace } = checkFile(readFileSync(path), OPTIONS);
  const judgeMs = bestMs(100, () => Array.from({ length: 200 }, () => judge(trace, OPTIONS).verdict)) / 200;
  console.log(`judge, 2,001 points: ${(judgeMs * 1e3).toFixed(0)} µs`);
  const bareMs = bestMs(30, () => node("-e", ""));
  const checkMs = bestMs(30, () => node(CLI, "check", path, "--channel", "27", "--mask", "stringent", "--rbw", "10k"));
  console.log(
    `check: ${checkMs.toFixed(0)} ms, ${(checkMs / bareMs).toFixed(1)} times bare Node's ${bareMs.toFixed(0)} ms`,
  );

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
