import { spawn, spawnSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { notifySite, PAT } from "../support/notify.js";

/** Debian ships no IETF modules, but the net-snmp package has those that ours imports. */
const MIB_PATH = `${packagePath("node_modules/net-snmp/lib/mibs")}:${packagePath("config/mibs")}`;
const ENGINE = "80001f88047269646765";
const LOGIN = { user: "ridge", authProtocol: "sha256", authPassword: "authsecret", privPassword: "privsecret" };

async function freeUdpPort() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

async function snmptrapd(port: number) {
  const settings = [
    "authCommunity log trapsecret",
    `createUser -e 0x${ENGINE} ridge SHA-256 authsecret AES privsecret`,
    "createUser informer SHA-256 authsecret AES privsecret",
    "authUser log ridge priv\nauthUser log informer priv\n",
  ];
  const flags = ["-f", "-Lo", "-C", "-c", scratchFile("trapd.conf", settings.join("\n")), "-Os", "-F", "%V|%v\n"];
  const env = { ...process.env, MIBDIRS: MIB_PATH, MIBS: "MASKWATCH-MIB", SNMP_PERSISTENT_DIR: scratchDir() };
  const child = spawn("/usr/sbin/snmptrapd", [...flags, `udp:127.0.0.1:${port}`], { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  await expect.poll(() => output).toContain("NET-SNMP version");
  return () => output.split("\n").filter((line) => line.includes("maskwatchEventSeq"));
}

test("the MIB passes smilint at its strictest", () => {
  const env = { ...process.env, SMIPATH: MIB_PATH };
  const run = spawnSync("smilint", ["-l", "6", packagePath("config/mibs/MASKWATCH-MIB.txt")], {
    env,
    encoding: "utf8",
  });
  expect(run).toMatchObject({ status: 0, stdout: "", stderr: "" });
});

test.each([
  ["version 2c traps", { community: "trapsecret" }],
  ["version 2c informs", { community: "trapsecret", inform: true }],
  ["version 3 traps", { ...LOGIN, engineId: ENGINE }],
  ["version 3 informs", { ...LOGIN, user: "informer", inform: true }],
])("snmptrapd reads %s by the MIB's names", async (_, keys) => {
  const port = await freeUdpPort();
  const traps = await snmptrapd(port);
  const site = notifySite({ notify: { nms: { type: "snmp", host: "127.0.0.1", port, ...keys } } });
  site.raise("vswr", "critical", "k27ab", "VSWR is 1.8 at 61 °C.");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  site.clear("vswr");
  await site.pass();
  await expect
    .poll(() => traps().map((line) => /OID: (\w+)/.exec(line)?.[1]))
    .toEqual(["Active", "Handled", "Cleared"].map((name) => `maskwatchAlarm${name}`));
  expect(traps()[0].split("|").slice(2)).toEqual([
    "maskwatchEventSeq.0 = Gauge32: 1",
    "maskwatchEventTime.0 = STRING: 2026-01-01T00:00:00.000Z",
    "maskwatchSite.0 = STRING: ridge",
    "maskwatchTransmitter.0 = STRING: k27ab",
    "maskwatchAlarmName.0 = STRING: vswr",
    "maskwatchAlarmLabel.0 = STRING: VSWR",
    "maskwatchEventType.0 = INTEGER: raised(1)",
    "maskwatchSeverity.0 = INTEGER: critical(2)",
    expect.stringContaining("maskwatchSummary.0 = STRING: CRITICAL: K27AB: VSWR is 1.8 at 61 °C. ("),
    "maskwatchMessage.0 = STRING: K27AB: VSWR is 1.8 at 61 °C.",
    "maskwatchLink.0 = STRING: https://ridge.example/watch/#/alarms/k27ab/vswr",
  ]);
  expect(traps()[2]).toContain("cleared(3)");
  expect(site.logged.join()).not.toContain("failed");
});

test("an inform with a wrong password is an alarm, and goes once that is mended", async () => {
  const port = await freeUdpPort();
  const traps = await snmptrapd(port);
  const nms = { type: "snmp", host: "127.0.0.1", port, ...LOGIN, user: "informer", inform: true, alarmAfter: "0s" };
  const site = notifySite({ notify: { nms: { ...nms, authPassword: "wrongsecret", timeout: "400ms" } } });
  site.raise("vswr");
  await site.pass(1000);
  expect(site.alarms.activeAlarm("site", "notifier_nms")).toBeDefined();
  expect(site.logged.join()).not.toContain("secret");
  await site.restart({ sections: { notify: { nms } } });
  await expect.poll(() => traps()[0]).toContain("STRING: vswr");
});
