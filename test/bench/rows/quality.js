// 10 ms of 8-VSB at 8 MS/s, from samples in memory to its spectrum, figures and curves.
import { execFileSync } from "node:child_process";
import { sourceOf } from "../../../dist/lib/src/base/source.js";
import { analyze } from "../../../dist/lib/src/iq/analyze.js";
import { readCapture } from "../../../dist/lib/src/iq/formats/index.js";
import { digitized, receive } from "../../../dist/lib/src/simulator/vsb.js";
import { atMost } from "../support/figures.js";
import { peerPath, withRig } from "../support/processes.js";

const RUNS = 15;

function cpuMs(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

export const quality = () =>
  withRig((rig) => {
    const echoes = [{ delayUs: 1.9, levelDb: -24 }];
    const bytes = digitized(receive({ sampleRateHz: 8e6, seconds: 0.01, snrDb: 33, offsetHz: 400, echoes }), 16);
    const { capture } = readCapture(sourceOf(bytes), { name: "a.cs16", sampleRateHz: 8e6, centreHz: 551e6 });
    // The first two would slow the peer. Without the last, OpenBLAS's idle threads would count as its CPU time.
    const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined, OPENBLAS_NUM_THREADS: 1 };
    const args = [peerPath("quality.py"), rig.file("capture.cs16", bytes), String(RUNS)];
    let found;
    const once = () => cpuMs(() => (found = analyze(capture, { channel: 27 }).quality));
    const firstMs = once();
    let [ours, theirs] = [Infinity, Infinity];
    for (let round = 0; round < 3; round++) {
      for (let run = 0; run < RUNS; run++) ours = Math.min(ours, once());
      const peer = JSON.parse(execFileSync("/usr/bin/python3", args, { env }));
      const pairs = ["equalizedSnrDb", "snrDb", "pilotOffsetHz"].map((key) => [peer[key], found[key]]);
      for (const [one, other] of [...pairs, [peer.echoes[0]?.[1], found.echoes[0]?.levelDb]]) {
        if (!(Math.abs(one - other) < 0.1)) throw new Error(`Figures differ: ${one}, ${other}`);
      }
      theirs = Math.min(theirs, peer.ms);
    }
    return {
      figures: {
        maskwatch: `${ours.toFixed(1)} ms of CPU (${firstMs.toFixed(0)} ms the first time, compiling)`,
        numpy: `${theirs.toFixed(1)} ms of CPU`,
      },
      targets: [atMost("time over numpy's", ours / theirs, 0.5)],
    };
  });
