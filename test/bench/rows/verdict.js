// One trace of 2,001 points: the verdict alone, and the whole `check` process.
import { execFileSync } from "node:child_process";
import { checkFile } from "../../../dist/lib/src/spectrum/check-file.js";
import { judge } from "../../../dist/lib/src/spectrum/judge.js";
import { atMost, median } from "../support/figures.js";
import { CLI, peerPath, withRig } from "../support/processes.js";
import { JUDGING, plainCsv, rowsOf } from "../support/trace.js";

const CSV = plainCsv(rowsOf(2001));
const RUNS = 100;

function timeMs(work) {
  const startMs = performance.now();
  work();
  return performance.now() - startMs;
}

export const verdict = () =>
  withRig((rig) => {
    const { trace } = checkFile(Buffer.from(CSV), JUDGING);
    // These pin OpenBLAS to an older processor's code, which would slow the peer.
    const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
    const args = [peerPath("verdict.py"), rig.file("trace.csv", CSV), String(RUNS)];
    let [ours, theirs, marginDb] = [Infinity, Infinity];
    const batch = () => {
      for (let run = 0; run < RUNS; run++) marginDb = judge(trace, JUDGING).marginDb;
    };
    // The best batch of each is the one least disturbed by other work.
    for (let round = 0; round < 5; round++) {
      for (let i = 0; i < 30; i++) ours = Math.min(ours, (1000 * timeMs(batch)) / RUNS);
      const peer = JSON.parse(execFileSync("/usr/bin/python3", args, { env }));
      if (!(Math.abs(peer.marginDb - marginDb) < 0.01))
        throw new Error(`Margins differ: ${peer.marginDb}, ${marginDb}`);
      theirs = Math.min(theirs, peer.micros);
    }
    return {
      figures: { maskwatch: `${ours.toFixed(1)} µs`, numpy: `${theirs.toFixed(1)} µs` },
      targets: [atMost("time over numpy's", ours / theirs, 0.5)],
    };
  });

export const check = () =>
  withRig((rig) => {
    const args = [CLI, "check", rig.file("trace.csv", CSV), "--channel", "27", "--mask", "stringent", "--rbw", "10k"];
    const commands = [args, [rig.file("empty.js", "")]];
    const turns = Array.from({ length: 41 }, () =>
      commands.map((command) => timeMs(() => execFileSync(process.execPath, command))),
    );
    const [oursMs, bareMs] = commands.map((_, i) => median(turns.map((turn) => turn[i])));
    return {
      figures: { maskwatch: `${oursMs.toFixed(0)} ms`, "bare node": `${bareMs.toFixed(0)} ms` },
      targets: [atMost("time over bare node's", oursMs / bareMs, 3)],
    };
  });
