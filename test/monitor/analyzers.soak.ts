import { expect, test } from "vitest";
import { RfExplorerSimulator } from "../../src/simulator/rf-explorer.js";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { TinySaSimulator } from "../../src/simulator/tinysa.js";
import { csvOf, modelled, SWEEP } from "../support/analyzers.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { metric, runDaemon } from "../support/daemon.js";
import { tcpServer } from "../support/net.js";
import { serialPort } from "../support/pty.js";

test("the built daemon raises and clears a violation through each driver, and none for a hot analyzer", async () => {
  const { station, frontEnd } = modelled({ driveDb: 4 }, { inputDbm: -20 });
  const hot = new ScpiSimulator(modelled({}, { inputDbm: 8 }).frontEnd, "siglent-ssa");
  const [tiny, explorer, folder] = [await serialPort(), await serialPort(), scratchDir()];
  new TinySaSimulator(frontEnd).serve(tiny.device);
  new RfExplorerSimulator(frontEnd, "plus", 40).serve(explorer.device);
  const transmitter = (analyzer) => ({
    channel: 27,
    mask: "simple",
    alarms: { raiseAfter: "0s", clearAfter: "0s" },
    analyzer: { every: "500ms", staleAfter: "60s", ...analyzer },
  });
  const daemon = await runDaemon({
    links: {
      tiny: { serial: tiny.path },
      explorer: { serial: explorer.path, baud: 500000 },
      hot: { tcp: (await tcpServer((socket) => hot.serve(socket))).address },
    },
    transmitters: {
      tiny: transmitter({ driver: "tinysa", link: "tiny" }),
      explorer: transmitter({ driver: "rf-explorer", link: "explorer" }),
      saved: transmitter({ driver: "file", folder, rbw: "30kHz", settle: "50ms" }),
      hot: { ...transmitter({ driver: "scpi", link: "hot" }), mask: "stringent" },
    },
  });
  const active = async (alarm) => {
    const text = await daemon.metrics();
    const isActive = (transmitter) => metric(text, "maskwatch_alarm_active", { transmitter, alarm }) === 1;
    return ["tiny", "explorer", "saved", "hot"].filter(isActive);
  };
  const save = () => scratchFile("trace.csv", csvOf(frontEnd.trace({ ...SWEEP, attenuationDb: 0 })), folder);

  save();
  await expect.poll(() => active("mask_violation"), { interval: 200 }).toEqual(["tiny", "explorer", "saved"]);
  await expect.poll(() => active("mask_unverified")).toEqual(["hot"]);
  station.adjust({ driveDb: 0 });
  save();
  await expect.poll(() => active("mask_violation"), { interval: 200 }).toEqual([]);
  expect(daemon.lines.join("\n")).toMatch(/The analyzer makes the excess emissions itself/);
});
