import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { metric, runDaemon } from "../support/daemon.js";
import { pollThrough, valuesOf } from "../support/meters.js";

// Walks of real transmitters, from LibreNMS's tests/snmpsim/. Their licence keeps them out of this repository.
const RECORDINGS = packagePath("../shared/snmp-recordings");
const TYPES = { 2: "integer", 4: "octet_str", 66: "uinteger" };
const V3 = { user: "watch", authProtocol: "sha256", authPassword: "first secret", privPassword: "second secret" };

/** Debian's snmpd on loopback, serving the vendor's part of a recording. Gives a meter's keys for it. */
async function snmpd(recording: string) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await new Promise<void>((done) => socket.close(done));
  const overrides = recording.split("\n").flatMap((line) => {
    const [oid, type, value] = line.split("|");
    return oid.startsWith("1.3.6.1.4.1.") && TYPES[type]
      ? `override .${oid} ${TYPES[type]} ${type === "4" ? `"${value}"` : value}`
      : [];
  });
  const access = [
    "rocommunity public 127.0.0.1",
    `createUser watch SHA-256 "${V3.authPassword}" AES "${V3.privPassword}"`,
    "rouser watch priv",
  ];
  const dir = scratchDir();
  const conf = scratchFile("agent.conf", [...access, ...overrides, ""].join("\n"), dir);
  const args = ["-f", "-Lo", "-r", "-C", "-c", conf, "-I", "-smux", `udp:127.0.0.1:${port}`];
  const agent = spawn("/usr/sbin/snmpd", args, { env: { MIBS: "", SNMP_PERSISTENT_DIR: dir } });
  onTestFinished(() => void agent.kill("SIGKILL"));
  let log = "";
  agent.stdout.on("data", (chunk) => (log += chunk));
  await expect.poll(() => log).toContain("NET-SNMP version");
  return { host: "127.0.0.1", port, timeout: "20s" };
}

describe("snmpd", () => {
  const oid = "1.3.6.1.4.1.32473.1.0";
  const points = { forward_power: { oid }, absent: { oid: "1.3.6.1.4.1.32473.2.0" } };

  test.each([{ version: 1 }, { version: "2c" }, V3])("is read with %j", async (login) => {
    const keys = await snmpd(`${oid}|4|1.2 kW`);
    expect(valuesOf(await pollThrough({ driver: "snmp", ...keys, ...login, points }))).toEqual({
      forward_power: 1200,
      absent: null,
    });
  });

  test.each([
    [{ authPassword: "wrong secret" }, /Check authPassword/],
    [{ user: "nobody" }, /does not know that user/],
    [{ privPassword: undefined }, /AuthorizationError/],
  ])("refuses %j, and the message says why", async (wrong, message) => {
    await expect(pollThrough({ driver: "snmp", ...(await snmpd("")), ...V3, ...wrong, points })).rejects.toThrow(
      message,
    );
  });
});

if (!existsSync(RECORDINGS)) console.warn(`Notice: ${RECORDINGS} is absent, so the SNMP recordings are skipped.`);

describe.skipIf(!existsSync(RECORDINGS))("recordings", () => {
  const serve = (name: string) => snmpd(readFileSync(`${RECORDINGS}/${name}.snmprec`, "utf8"));

  test("R&S Sx800", async () => {
    expect(valuesOf(await pollThrough({ profile: "rs-sx800", ...(await serve("rs")) }))).toEqual({
      ...{ forward_power: 50, reflected_power: 0, frequency: 602e6, switched_on: 1, rf_present: 1 },
      ...{ tx_fault: 0, tx_warning: 0, input_1_good: 1, input_2_good: 0, local_control: 0, active_input: 1 },
    });
  });

  test("TRedess Fourth Series", async () => {
    expect(valuesOf(await pollThrough({ profile: "tredess-fs", ...(await serve("televes-fs")) }))).toEqual({
      ...{ forward_power: 57.1, reflected_power: 1.2, temperature: 46.5, mer: 38.1 },
      ...{ rf_channel: 47, input_bitrate: 0, tx_fault: 0, tx_warning: 0 },
    });
  });

  test.each([
    [1, 706e6, 1, null, null, 45.5],
    [2, 722e6, 0, 7.07, 0.707, 46.5],
    [3, 706e6, 0, 5.88, 0.588, 50.5],
    [4, 690e6, 0, 5.12, 0.512, 50.5],
    [5, 674e6, 0, 7.24, 0.724, 50.5],
  ])("TRedess CS, slot %d", async (index, frequency, muted, forward_power, reflected_power, temperature) => {
    const readings = await pollThrough({ profile: "tredess-cs", index, ...(await serve("televes-cs")) });
    expect(valuesOf(readings)).toMatchObject({ frequency, muted, forward_power, reflected_power, temperature });
    expect(readings[1].quality).toBe(muted ? "unknown" : "below");
  });

  test("the daemon gives a VSWR from a measurement, and none from a bound", async () => {
    const transmitter = (meter: object) => ({ channel: 27, mask: "simple", meters: { meter } });
    const fs = transmitter({ profile: "tredess-fs", ...(await serve("televes-fs")) });
    const cs = transmitter({ profile: "tredess-cs", index: 2, ...(await serve("televes-cs")) });
    const daemon = await runDaemon({ transmitters: { fs, cs } });
    const read = async (name: string, id: string) => metric(await daemon.metrics(), name, { transmitter: id });
    await expect.poll(() => read("maskwatch_vswr", "fs")).toBeCloseTo(1.34, 2);
    await expect.poll(() => read("maskwatch_forward_power_watts", "cs")).toBe(7.07);
    expect(await read("maskwatch_vswr", "cs")).toBeUndefined();
    expect(await daemon.stop()).toBe(0);
  });
});
