import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { packagePath } from "../../src/base/package.js";
import { Supervisor } from "../../src/daemon/systemd.js";
import { CLI, scratchDir, scratchFile } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { configFile, launch } from "../support/daemon.js";

const run = promisify(execFile);
const UNIT = packagePath("systemd/maskwatch.service");
const LISTENER = `
import socket, sys
s = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
s.bind(sys.argv[1])
print(file=sys.stderr, flush=True)
while True:
    print(s.recv(4096).decode(), flush=True)
`;

/** A Unix datagram socket like the one that systemd listens on. */
async function notifySocket() {
  const path = join(scratchDir(), "notify");
  const python = spawn("/usr/bin/python3", ["-c", LISTENER, path]);
  onTestFinished(() => void python.kill());
  const heard: string[] = [];
  createInterface(python.stdout).on(
    "line",
    (line) => /^(READY|WATCHDOG|RELOADING|STOPPING)=/.test(line) && heard.push(line),
  );
  await once(python.stderr, "data");
  return { path, heard };
}

test("the daemon says READY, feeds the watchdog, and reports a reload and its stop", async () => {
  const { path, heard } = await notifySocket();
  const daemon = await launch(["run", "--config", configFile()], { NOTIFY_SOCKET: path, WATCHDOG_USEC: "300000" });
  const others = () => heard.filter((line) => line !== "WATCHDOG=1");
  await expect.poll(() => heard.slice(0, 3)).toEqual(["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
  daemon.child.kill("SIGHUP");
  await expect.poll(others).toEqual(["READY=1", "RELOADING=1", "READY=1"]);
  await daemon.stop();
  await expect.poll(() => others().at(-1)).toBe("STOPPING=1");
});

test("the watchdog starves while polling makes no progress", async () => {
  const { path, heard } = await notifySocket();
  const clock = new ManualClock();
  const supervisor = new Supervisor(silentLog(), { ...process.env, NOTIFY_SOCKET: path, WATCHDOG_USEC: "3000000" });
  let progressing = false;
  supervisor.watch(clock, () => progressing);
  await clock.advance(10_000);
  await supervisor.tell("READY=1");
  progressing = true;
  await clock.advance(1000);
  await expect.poll(() => heard).toEqual(["READY=1", "WATCHDOG=1"]);
});

test("systemd accepts the unit, and rates its exposure at 2.0 or less", async () => {
  const { stdout } = await run("systemd-analyze", ["security", "--offline=true", UNIT]);
  expect(Number(/Overall exposure level for \S+ ([\d.]+)/.exec(stdout)?.[1])).toBeLessThanOrEqual(2);
  const here = readFileSync(UNIT, "utf8").replace("ExecStart=maskwatch", `ExecStart=${process.execPath} ${CLI}`);
  const { stderr } = await run("systemd-analyze", ["verify", "--man=no", scratchFile("maskwatch.service", here)]);
  expect(stderr).not.toContain("maskwatch");
});

test("the installer lays out the unit and a private folder for secrets, and keeps an edited udev rule", async () => {
  const DESTDIR = scratchDir();
  const install = () => run("sh", [packagePath("systemd/install.sh")], { env: { ...process.env, DESTDIR } });
  await install();
  const rule = scratchFile("70-maskwatch.rules", "mine", join(DESTDIR, "etc/udev/rules.d"));
  await install();
  expect(readFileSync(rule, "utf8")).toBe("mine");
  expect(existsSync(join(DESTDIR, "etc/systemd/system/maskwatch.service"))).toBe(true);
  expect(statSync(join(DESTDIR, "etc/maskwatch/credentials")).mode & 0o777).toBe(0o700);
});
